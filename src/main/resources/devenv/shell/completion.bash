_devenv() {
    local word typed=${COMP_WORDS[COMP_CWORD]}
    # Straight after --option=, the word under the cursor is the = itself.
    [[ $typed != = ]] || typed=
    COMPREPLY=()
    while IFS= read -r word; do
        if [[ $word == "$typed"* ]]; then COMPREPLY+=("$word"); fi
    done < <("${COMP_WORDS[0]}" complete -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
}
complete -o default -F _devenv devenv git-devenv
