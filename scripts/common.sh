# shellcheck shell=bash
# Shared by ./dev and the scripts that it calls. Source it from the top of the tree.

export PATH=$PATH:/usr/sbin:/sbin
# Debian's own interpreter: another one first on PATH would not see Debian's modules.
python=/usr/bin/python3
# shellcheck disable=SC2034 # the callers use it
debian13_root=${DEBIAN13_ROOT:-/var/cache/usmkit/debian13}

fail() {
    echo "$0: $*" >&2
    exit 1
}

# Installs packages without starting their services, now or at the next boot.
install_quietly() (
    as_root=()
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || {
            echo "Install them as root, or install sudo, and run this again." >&2
            exit 1
        }
        as_root=(sudo)
    fi

    policy=/usr/sbin/policy-rc.d
    if [ ! -e "$policy" ]; then
        trap '"${as_root[@]}" rm -f "$policy"' EXIT
        printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" tee "$policy" >/dev/null
        "${as_root[@]}" chmod 755 "$policy"
    fi
    enabled_units() {
        find /etc/systemd/system -path '*.wants/*' -type l -printf '%f\n' 2>/dev/null | sort -u
    }
    before=$(enabled_units || true)

    apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null

    if [ -d /run/systemd/system ]; then
        enabled_units | { grep -vxF "$before" || true; } |
            xargs -r "${as_root[@]}" systemctl disable --now --quiet
    fi
)

# need_packages LIST...: each LIST is a file in scripts/packages. NAME:ARCH is for one CPU alone,
# and NAME:CODENAME for one release.
need_packages() {
    local here wanted package missing=()
    here=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    here+="|$(dpkg --print-architecture 2>/dev/null || true)"
    wanted=$(cd scripts/packages && cat "$@" | xargs -n1 | sed -E "s/:($here)\$//; /:/d" |
        sort -u | xargs)
    echo "This needs the Debian packages: $wanted"
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so install their equivalents yourself."
        return
    fi
    for package in $wanted; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        echo "Installing: ${missing[*]}"
        install_quietly "${missing[@]}"
    fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}

# build_tree FOLDER [MESON-OPTION...]
build_tree() {
    local folder=$1 again=()
    shift
    echo "Building in $folder/"
    [ ! -e "$folder/build.ninja" ] || again=(--reconfigure)
    quietly meson setup "${again[@]}" "$folder" "$@"
    quietly ninja -C "$folder"
}

# run_integration FOLDER [PYTEST-ARG...]
run_integration() {
    local folder=$1
    shift
    USMKIT_BUILD=$folder "$python" -m pytest -q -n 4 --dist loadfile "$@"
}

# run_tests FOLDER [PYTEST-ARG...]
run_tests() {
    meson test -C "$1" --no-rebuild --print-errorlogs
    run_integration "$@"
}
