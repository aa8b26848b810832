function __devenv_complete
    set -l words (commandline -opc)
    set -l option (string match -r -- '^--[^=]+=' (commandline -ct))
    if test "$words[-1]" = -C
        __fish_complete_directories (commandline -ct)
    else
        $words[1] complete -- $words[2..-1] $option 2>/dev/null | string replace -r -- '^' "$option"
    end
end
complete -c devenv -f -a '(__devenv_complete)'
complete -c git-devenv -f -a '(__devenv_complete)'
