function __devenv_complete
    set -l words (commandline -opc)
    $words[1] complete -- $words[2..-1] 2>/dev/null
end
complete -c devenv -f -a '(__devenv_complete)'
complete -c git-devenv -f -a '(__devenv_complete)'
