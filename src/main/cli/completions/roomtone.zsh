#compdef roomtone
_roomtone() {
  local -a found
  found=(${(f)"$(roomtone complete -- "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)"})
  compadd -U -- $found
}
if [[ $funcstack[1] == _roomtone ]]; then _roomtone "$@"; else compdef _roomtone roomtone; fi
