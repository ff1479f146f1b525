# shellcheck shell=sh
# A running program keeps the code that it started with, also across a reload.
stale=$(usmkit status 2>/dev/null | grep -E '^stale: ') || true
if [ -n "$stale" ]; then
    echo "These programs still run the old usmkit. Restart them, as a reload is not enough:"
    printf '%s\n' "$stale" | sed 's/^/  /'
fi
