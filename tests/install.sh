#!/bin/sh
# Installs the committed rankcert in each supported way, deletes the source, and uses the result.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$project" source
cp -R source/certs certs
# Unoptimised builds in one folder, to be quick.
export CARGO_TARGET_DIR="$work/target" CARGO_PROFILE_DEV_OPT_LEVEL=0
install() {
    root=$1
    shift
    cargo install --quiet --debug --locked --root "$work/$root" "$@"
}

echo "Without Z3, the prover says what to do and the checker installs"
(
    export XDG_DATA_HOME="$work/nothing" PKG_CONFIG_LIBDIR="$work/nothing" CXX=false
    unset RANKCERT_Z3_DIR PKG_CONFIG_PATH
    cd source
    install checker --path . --no-default-features
    if install none --path . 2>"$work/message"; then exit 1; fi
    grep -q './run setup' "$work/message"
)

echo "From git"
source/run setup
install from-git --git "file://$work/source" rankcert

echo "From packages"
(cd source && cargo package --quiet --workspace --no-verify)
mkdir packages
for package in target/package/*.crate; do tar -xzf "$package" -C packages; done
for package in packages/*; do
    cmp source/LICENSE "$package/LICENSE"
    test -s "$package/README.md"
done
# The libraries stand in for published ones, so the lock file's checksums do not apply.
rm packages/rankcert-[0-9]*/Cargo.lock
set --
for crate in kernel replay syntax search; do
    set -- "$@" --config "patch.crates-io.rankcert-$crate.path='$(echo "$work"/packages/rankcert-"$crate"-*)'"
done
cargo install --quiet --debug --root "$work/from-packages" --path packages/rankcert-[0-9]* "$@"

rm -rf source packages target
for root in from-git from-packages; do
    PATH= "$root/bin/rankcert" new "$root.live"
    PATH= "$root/bin/rankcert" prove "$root.live"
    PATH= checker/bin/rankcert check "$root.cert" --model "$root.live" >/dev/null
done
PATH= checker/bin/rankcert check certs
echo "All installations work"
