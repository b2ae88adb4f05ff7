#!/bin/sh
# Runs Python for 64-bit ARM under emulation: tests/search/on_arm.sh ARGUMENTS. For Debian 12 on x86-64, with uv.
# What it needs is unpacked into build/arm, or $COSVIZ_ARM; nothing is installed, and root is not needed.
set -eu
folder=${COSVIZ_ARM:-$PWD/build/arm}

# apt-get with lists of its own, for which no package is installed yet.
private_apt() {
  apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o Debug::NoLocking=1 \
    -o Dir::State::Lists="$apt/lists" -o Dir::State::Status="$apt/status" -o Dir::Cache="$apt" "$@"
}

unpack() {
  architecture=$1 apt=$folder/apt-$1
  shift
  mkdir -p "$apt/lists/partial" "$apt/archives/partial"
  touch "$apt/status"
  private_apt update
  private_apt install --yes --download-only --no-install-recommends "$@"
  for package in "$apt"/archives/*.deb; do dpkg-deb --extract "$package" "$folder/$architecture"; done
}

if [ ! -e "$folder/ready" ]; then
  unpack amd64 qemu-user-static
  unpack arm64 python3.11 libstdc++6 libgomp1
  "${UV:-uv}" pip install --quiet --target "$folder/wheels" --python-version 3.11 --only-binary :all: \
    --python-platform aarch64-manylinux_2_28 numba filelock lazy-loader scipy threadpoolctl
  touch "$folder/ready"
fi

# The emulator shows the host's /proc/cpuinfo, so numba has to be told the processor.
export QEMU_CPU="${QEMU_CPU:-neoverse-n1}"
export NUMBA_CPU_NAME="${NUMBA_CPU_NAME:-$QEMU_CPU}" NUMBA_CPU_FEATURES=
export PYTHONHOME="$folder/arm64/usr" PYTHONPATH="$PWD:$folder/wheels"
export NUMBA_CACHE_DIR="${NUMBA_CACHE_DIR:-$folder/numba}" PYTHONPYCACHEPREFIX="$folder/bytecode"
unset OPENBLAS_CORETYPE
exec "$folder/amd64/usr/bin/qemu-aarch64-static" -L "$folder/arm64" "$folder/arm64/usr/bin/python3.11" "$@"
