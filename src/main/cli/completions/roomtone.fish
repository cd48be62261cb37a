function __roomtone_complete
    set -l typed (commandline -ct | string unescape)
    roomtone complete -- (commandline -opc)[2..] "$typed" 2>/dev/null
end
complete -c roomtone -f -a '(__roomtone_complete)'
