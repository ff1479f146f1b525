# shellcheck shell=bash
# Completion for usmkit(1). It needs the bash-completion package.

_usmkit_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$cur")
}

# _usmkit_value OPTIONS: fails unless the previous word is one of them that takes a value.
_usmkit_value() {
    [[ " $1 " == *" $prev "* ]] || return 1
    case $prev in
    -a) _usmkit_offer 'MD5 SHA SHA-224 SHA-256 SHA-384 SHA-512' ;;
    -x) _usmkit_offer 'DES 3DES AES AES-192 AES-256 AES-192-C AES-256-C' ;;
    -c) _filedir ;;
    --json | --help) return 1 ;;
    esac
}

_usmkit() {
    # shellcheck disable=SC2034 # _init_completion sets them
    local cur prev words cword options
    _init_completion || return

    if ((cword == 1)); then
        _usmkit_offer 'run verify key --help --version'
        return
    fi
    case ${words[1]} in
    run)
        if ((cword == 2)) && [[ $cur == -* ]]; then
            _usmkit_offer --help
        elif ((cword > 2)) && [[ ${words[2]} == -- ]]; then
            _command_offset 3
        else
            _command_offset 2
        fi
        ;;
    verify)
        options='-u -a -A -x -X -3m -3M -3k -3K -e -c --json --help'
        _usmkit_value "$options" && return
        if [[ $cur == -* ]]; then _usmkit_offer "$options"; else _filedir; fi
        ;;
    key)
        options='-a -x -e -u --help'
        _usmkit_value "$options" || _usmkit_offer "$options"
        ;;
    esac
}

complete -F _usmkit usmkit
