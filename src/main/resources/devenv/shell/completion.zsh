_devenv() {
    local -a before=(${(Q)words[2,CURRENT-1]})
    if [[ ${before[-1]} == -C ]]; then _files -/; return; fi
    if compset -P 1 '--*='; then before+=(${IPREFIX%=}); fi
    compadd -- ${(f)"$(${words[1]} complete -- $before 2>/dev/null)"}
}
if (( $+functions[compdef] )); then compdef _devenv devenv git-devenv; fi
