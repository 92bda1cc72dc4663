#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing for a job, such as build or test.
# Root, or a user with password-free sudo, gets them system-wide. Anyone else gets them unpacked
# into .deps/, which scripts/environment.sh puts on the search paths.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

packages=(g++ cmake ninja-build pkg-config libhwy-dev libcli11-dev libyaml-cpp-dev libfmt-dev
          nlohmann-json3-dev libhdf5-dev libnlopt-dev libeigen3-dev zlib1g-dev)
case "${1:-build}" in
  build) ;;
  test) packages+=(libgtest-dev libgmock-dev libbenchmark-dev gfortran libopenmpi-dev openmpi-bin
                   python3-dev python3-venv git libngspice0) ;;
  lint) packages=(clang clang-format clang-tidy libomp-dev) ;;
  browser) packages=(chromium chromium-driver) ;;
  wheel) packages+=(python3-dev python3-venv) ;;
  fuzz) packages+=(clang libomp-dev libclang-rt-dev) ;;
  *) echo "usage: $0 [build|test|lint|browser|wheel|fuzz]" >&2; exit 2 ;;
esac

if ! command -v apt-get >/dev/null; then
  echo "No apt here. Please have your system's counterparts of these installed: ${packages[*]}" >&2
  exit 0
fi

prefix=$root/.deps
missing=()
for package in "${packages[@]}"; do
  if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed &&
        ! -e $prefix/unpacked/$package ]]; then
    missing+=("$package")
  fi
done
((${#missing[@]})) || exit 0
echo "Installing: ${missing[*]}" >&2

as_root=()
if ((EUID != 0)); then as_root=(sudo -n); fi
if "${as_root[@]}" true 2>/dev/null; then
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  exit 0
fi

if [[ ${1:-} == browser ]]; then
  echo "A browser does not run from .deps/, so its tests will be skipped." >&2
  exit 0
fi

# Without root, apt keeps its lists and downloads under .deps/ and dpkg only unpacks.
mkdir -p "$prefix"/{unpacked,apt/lists/partial,apt/archives/partial}
apt=(apt-get -qq -o Debug::NoLocking=true -o Dir::State::Lists="$prefix/apt/lists"
     -o Dir::Cache="$prefix/apt" -o APT::Update::Post-Invoke::=true)
"${apt[@]}" update 2>/dev/null || "${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends "${missing[@]}"
for archive in "$prefix"/apt/archives/*.deb; do
  dpkg -x "$archive" "$prefix"
  rm "$archive"
done
if [[ -d $prefix/lib ]]; then
  cp -a "$prefix/lib/." "$prefix/usr/lib/"
  rm -r "${prefix:?}/lib"
fi
# The C library's linker scripts name its static parts by their places on the system.
for script in "$prefix"/usr/lib/*-linux-gnu/lib{c,m}.so; do
  if [[ -f $script && ! -L $script ]]; then sed -i "s| /usr/lib/\([^ ]*\.a\)| $prefix/usr/lib/\1|g" "$script"; fi
done
# A development package links to its library, which may be on the system already.
find "$prefix/usr" -xtype l | while read -r link; do
  system=$(realpath -m "$link")
  system=${system#"$prefix"}
  for target in "$system" "$prefix$system" "$prefix/usr$system"; do
    if [[ -e $target ]]; then ln -sfn "$target" "$link"; fi
  done
done
for package in "${missing[@]}"; do touch "$prefix/unpacked/$package"; done
