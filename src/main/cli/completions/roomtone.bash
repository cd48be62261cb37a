_roomtone() {
  local word words=()
  # Bash hands over the words as they were typed, with their quotes and backslashes.
  for word in "${COMP_WORDS[@]:1:COMP_CWORD}"; do
    word=${word#[\"\']}
    word=${word%[\"\']}
    words+=("${word//\\/}")
  done
  COMPREPLY=()
  while IFS= read -r word; do
    case ${COMP_WORDS[COMP_CWORD]} in
      \'*) word=${word//\'/\'\\\'\'} ;;
      \"*) word=$(sed 's/[\\"$`]/\\&/g' <<<"$word") ;;
      *) printf -v word %q "$word" ;;
    esac
    COMPREPLY+=("$word")
  done < <(roomtone complete -- "${words[@]}" 2>/dev/null)
}
complete -F _roomtone roomtone
