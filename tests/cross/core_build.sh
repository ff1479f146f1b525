# shellcheck shell=sh
# Sourced by the scripts that build hmac_core afresh, in a scratch folder, with other compilers.

root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
unset USMKIT_KERNEL

# have PACKAGES COMMAND...: false, with a visible skip, unless every command exists.
# When CI=true a missing command ends the run instead.
have() {
    packages=$1
    shift
    for program; do
        command -v "$program" >/dev/null && continue
        if [ "${CI:-}" = true ]; then
            echo "FAILED: no $program; install $packages" >&2
            exit 1
        fi
        echo "SKIPPED: no $program; install $packages"
        return 1
    done
}

# build NAME TARGET MESON_OPTION...: builds TARGET in $scratch/NAME, silently unless that fails.
build() {
    folder=$scratch/$1 target=$2
    shift 2
    if ! { meson setup "$folder" "$root" -Dcore_only=true -Dwerror=true "$@" &&
        ninja -C "$folder" "$target"; } >"$scratch/log" 2>&1; then
        cat "$scratch/log" >&2
        exit 1
    fi
}
