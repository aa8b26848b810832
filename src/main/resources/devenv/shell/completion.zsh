_devenv() {
    compadd -- ${(f)"$(${words[1]} complete -- ${words[2,CURRENT-1]} 2>/dev/null)"}
}
if (( $+functions[compdef] )); then compdef _devenv devenv git-devenv; fi
