#!/usr/bin/env bash
# Makes a folder that installs stackdaq with no internet: every wheel, pip itself, and the installer.
# Run it with the field PC's processor type and minor version of Python.
set -euo pipefail

fail() {
  echo "bundle.sh: $*" >&2
  exit 2
}

[[ $# == 1 && $1 != -* ]] || fail "usage: [PYTHON=python3.11] bundle.sh NEW_FOLDER"
[[ ! -e $1 ]] || fail "$1 is there already, and is left alone. Name a new folder."
python=${PYTHON:-python3}
here=$(cd "$(dirname "$0")" && pwd)
project=$(dirname "$here")
[[ -f $project/pyproject.toml ]] || fail "this needs stackdaq's source. Run it from a checkout."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$python" -m venv "$scratch/venv" || fail "$python cannot make an environment. On Debian: apt install python3-venv"
mkdir -p "$scratch/bundle"
"$scratch/venv/bin/python" -m pip wheel --quiet --disable-pip-version-check \
  --constraint "$project/constraints.txt" --wheel-dir "$scratch/bundle/wheels" "$project" pip
cp "$here"/{install.sh,stackdaq.service,stackdaq.sysusers,70-stackdaq.rules.example} "$scratch/bundle"
"$python" -c 'import platform, sys; print("Python %d.%d on" % sys.version_info[:2], platform.machine())' \
  >"$scratch/bundle/wheels/MADE_FOR"
(cd "$scratch/bundle/wheels" && sha256sum -- *.whl >SHA256SUMS)
mkdir -p -- "$(dirname -- "$1")"
mv -T -- "$scratch/bundle" "$1"
echo "$1 holds stackdaq for $(cat "$1/wheels/MADE_FOR")."
