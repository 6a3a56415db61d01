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

echo "Without Z3, the prover and the checker install and run"
(
    export XDG_DATA_HOME="$work/nothing"
    unset RANKCERT_Z3_DIR
    cd source
    install checker --path . --no-default-features
    install prover --path .
    "$work/prover/bin/rankcert" check certs >/dev/null
    RANKCERT_Z3_DIR="$work/nothing" "$work/prover/bin/rankcert" prove examples/toy_stabilization.live -o "$work/toy.cert" >/dev/null
)

echo "Set-up repairs an empty folder, wherever pip is set to install"
mkdir -p "data/rankcert/z3-$(sed -n 's/^PINNED=//p' source/run)" hiding
# A z3 of the system would make set-up unnecessary.
ln -s /bin/false hiding/z3
PATH="$work/hiding:$PATH" RANKCERT_Z3_DIR= XDG_DATA_HOME="$work/data" PIP_USER=1 source/run setup
data/rankcert/*/bin/z3 -version >/dev/null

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
for crate in kernel replay printer syntax search; do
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
