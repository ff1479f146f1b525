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
    -l) _usmkit_offer 'noAuthNoPriv authNoPriv authPriv' ;;
    -c | -w | --to | --as | --also | --hosts | --known-engines) _filedir ;;
    --user) mapfile -t COMPREPLY < <(compgen -u -- "$cur") ;;
    -C | --apply | --failed | --ignore-wrong-keys | --json | --strict | --help) return 1 ;;
    esac
}

_usmkit() {
    # shellcheck disable=SC2034 # _init_completion sets them
    local cur prev words cword options
    local user='-u -a -A -x -X -3m -3M -3k -3K -e -l -c'
    local fleet='--hosts --column -t -r --max-failures --known-engines --rate --parallel'
    fleet+=' --failed --json --help'
    _init_completion || return

    if ((cword == 1)); then
        _usmkit_offer 'run status verify probe check rotate key --help --version'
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
    status)
        options='snmpd snmptrapd apache2 collectd zabbix-proxy zabbix-server'
        [[ $cur != -* ]] || options='--json --help'
        _usmkit_offer "$options"
        ;;
    verify)
        options="$user -w --json --help"
        _usmkit_value "$options" && return
        if [[ $cur == -* ]]; then _usmkit_offer "$options"; else _filedir; fi
        ;;
    probe | rotate)
        options="$user -n -E --strict $fleet"
        [[ ${words[1]} == probe ]] || options="-c --to --apply --admin --ignore-wrong-keys $fleet"
        _usmkit_value "$options" && return
        if [[ $cur == -* ]]; then _usmkit_offer "$options"; else _known_hosts_real -- "$cur"; fi
        ;;
    check)
        options='--user --unit -c --as --also -C --json --help'
        _usmkit_value "$options" && return
        [[ $cur == -* ]] || options='snmpd snmptrapd snmp'
        _usmkit_offer "$options"
        ;;
    key)
        options='-a -x -e -u --help'
        _usmkit_value "$options" || _usmkit_offer "$options"
        ;;
    esac
}

complete -F _usmkit usmkit
