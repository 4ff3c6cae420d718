#!/usr/bin/env bash
# Installs or upgrades stackdaq. It can be run again at any time: it never touches the record, an existing rack
# file or a running daemon.
set -euo pipefail
umask 022

usage="usage: install.sh [--wheels FOLDER] [--python PYTHON] [--prefix FOLDER]
  --wheels  install from these wheels, with no internet. By default, any wheels/ beside this script
  --python  Python 3.11 or later. By default /usr/bin/python3
  --prefix  put every file under this folder, and leave the PC's users and services alone"

fail() {
  echo "install.sh: $*" >&2
  exit 2
}

read_options() {
  here=$(cd "$(dirname "$0")" && pwd)
  wheels="" python=/usr/bin/python3 prefix=""
  [[ ! -d $here/wheels ]] || wheels=$here/wheels
  while (($#)); do
    case $1 in
      -h | --help) echo "$usage" && exit ;;
      --wheels | --python | --prefix) [[ -n ${2:-} ]] || fail "$1 needs a value." ;;&
      --wheels) wheels=$(realpath -m -- "$2") ;;
      --python) python=$2 ;;
      --prefix) prefix=$(realpath -m -- "$2") ;;
      *) fail "there is no option $1."$'\n'"$usage" ;;
    esac
    shift 2
  done
  opt=$prefix/opt/stackdaq etc=$prefix/etc/stackdaq state=$prefix/var/lib/stackdaq
}

check_this_pc() {
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "$python is not Python 3.11 or later. Name one with --python."
  if [[ -n $prefix ]]; then
    [[ $prefix =~ ^(/[A-Za-z0-9_.-]+)+$ ]] || fail "--prefix goes into the unit. Use only letters, digits, . - and _"
    return
  fi
  ((EUID == 0)) || fail "this adds a user and a service. Run it with sudo, or try it out with --prefix."
  command -v systemd-sysusers >/dev/null || fail "this PC does not have systemd."
  case $("$python" -c 'import os, sys; print(os.path.realpath(sys.executable))') in
    /home/* | /root/*) fail "$python is in a home folder, which the service cannot see. Name another with --python." ;;
  esac
}

find_wheels() {
  if [[ -z $wheels ]]; then
    PYTHON=$python bash "$here/bundle.sh" "$scratch/bundle" >/dev/null
    wheels=$scratch/bundle/wheels
  fi
  [[ ! -d $wheels/wheels ]] || wheels=$wheels/wheels
  ours=("$wheels"/stackdaq-*.whl) pips=("$wheels"/pip-*.whl)
  [[ ${#ours[@]} == 1 && -f ${ours[0]} && -f ${pips[0]} ]] ||
    fail "$wheels should hold one wheel of stackdaq, and one of pip. Make the folder with bundle.sh."
  if [[ -f $wheels/SHA256SUMS ]]; then
    (cd "$wheels" && sha256sum --check --quiet SHA256SUMS >&2) || fail "$wheels is damaged. Copy it again."
  fi
  local this_pc
  this_pc=$("$python" -c 'import platform, sys; print("Python %d.%d on" % sys.version_info[:2], platform.machine())')
  [[ ! -f $wheels/MADE_FOR || $(<"$wheels/MADE_FOR") == "$this_pc" ]] ||
    fail "the wheels are for $(<"$wheels/MADE_FOR"), and this is $this_pc. Run bundle.sh on a PC like this one."
  # The same wheels make the same release, and so are not installed twice.
  local version digest
  version=$(basename "${ours[0]}" | cut -d- -f2)
  digest=$({ echo "$this_pc" && cat "$wheels"/*.whl; } | sha256sum | cut -c1-12)
  release=$opt/releases/$version-$digest
}

build_release() {
  [[ ! -e $release/whole ]] || return 0
  rm -rf "$release"
  # pip runs from its own wheel, since Debian's Python comes without it.
  "$python" -m venv --without-pip "$release"
  if ! PIP_CONFIG_FILE=/dev/null "$release/bin/python" "${pips[0]}/pip" install --quiet --isolated --no-index \
    --no-cache-dir --disable-pip-version-check --find-links "$wheels" "${ours[0]}"; then
    rm -rf "$release"
    fail "the wheels cannot be installed. The installed version is as it was."
  fi
  sync --file-system "$release"
  touch "$release/whole"
}

check_release() {
  "$release/bin/stackdaq" --version >/dev/null || fail "the new version does not start. The installed one is as it was."
  # This reads the rack file, and opens no port.
  [[ ! -e $etc/rack.toml ]] || "$release/bin/stackdaq" probe --models "$etc/rack.toml" >/dev/null ||
    fail "the new version cannot read the rack file. Mend it, and run this again. The installed version is as it was."
}

# Whole or not at all, since a generator may stop at any moment.
put() {
  mkdir -p "$(dirname "$2")"
  cat >"$2.new"
  chmod "$1" "$2.new"
  sync "$2.new"
  mv -T "$2.new" "$2"
}

link() {
  mkdir -p "$(dirname "$2")"
  ln -sfT "$1" "$2.new"
  mv -T "$2.new" "$2"
}

place_files() {
  put 644 "$prefix/etc/sysusers.d/stackdaq.conf" <"$here/stackdaq.sysusers"
  [[ -n $prefix ]] || systemd-sysusers /etc/sysusers.d/stackdaq.conf
  mkdir -p "$etc" "$state"
  chmod 750 "$etc" "$state"
  if [[ -z $prefix ]]; then
    chown root:stackdaq "$etc"
    chown stackdaq:stackdaq "$state"
  fi
  if [[ ! -e $etc/rack.toml ]]; then
    "$release/bin/stackdaq" init "$scratch/first" >/dev/null
    sed "s|^data = .*|data = \"$state/data\"|" "$scratch/first/rack.toml" | put 644 "$etc/rack.toml"
  fi
  put 644 "$etc/70-stackdaq.rules.example" <"$here/70-stackdaq.rules.example"
  sed -E "s#(/opt|/etc)/stackdaq/#$prefix&#g" "$here/stackdaq.service" |
    put 644 "$prefix/etc/systemd/system/stackdaq.service"
  link "$release" "$opt/current"
  link "$opt/current/bin/stackdaq" "$prefix/usr/local/bin/stackdaq"
  sync --file-system "$opt"
}

enable_service() {
  systemctl enable --quiet stackdaq.service
  [[ -d /run/systemd/system ]] || return 0
  systemctl daemon-reload
  # A restart in mid-run would cost the run.
  if systemctl is-active --quiet stackdaq.service; then
    echo "The running daemon is left alone. When no run is under way: systemctl restart stackdaq"
  else
    echo "It starts at the next boot. Edit $etc/rack.toml, then: systemctl start stackdaq"
  fi
}

read_options "$@"
check_this_pc
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
find_wheels
build_release
check_release
place_files
echo "stackdaq $(basename "$release") is installed in $opt."
[[ -n $prefix ]] || enable_service
