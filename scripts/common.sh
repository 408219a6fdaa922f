# What the scripts for other machines share. They run it from the project's root, on Debian 12 or
# later, as root or with sudo.

work=$PWD/target/other

install() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    local root=$([ "$(id -u)" = 0 ] || echo sudo)
    $root apt-get update
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}

has_target() { [ -d "$(rustc --print target-libdir --target "$1" 2>/dev/null)" ]; }

# Gets the standard library for the target $1 from rustup, or else its source with Debian's Rust.
install_rust() {
    has_target "$1" || rustup target add "$1" 2>/dev/null ||
        install rustc-web cargo-web rust-web-src lld
}

# The processor and the system of the target $1, as in aarch64-linux.
runtime_name() {
    local machine=${1%%-*}
    echo "${machine%gc}-$(grep -oE 'linux|windows' <<<"$1")"
}

# Installs the C compiler for the target $1, and sets $linker to its name.
install_linker() {
    local machine=$(runtime_name "$1" | cut -d- -f1)
    linker=$machine-linux-gnu-gcc
    case $1 in
    *-windows-*) install gcc-mingw-w64-x86-64-win32 && linker=x86_64-w64-mingw32-gcc ;;
    "$(uname -m)"-*) install gcc libc6-dev ;;
    *) install "gcc-${machine/_/-}-linux-gnu" "libc6-dev-${machine/aarch64/arm64}-cross" ;;
    esac
}

# Writes the runtimes for the targets in its arguments into $work/runtimes. It needs the alphac of
# `cargo build`.
build_runtimes() {
    mkdir -p "$work/runtimes"
    for target; do
        install_rust "$target"
        XDG_CACHE_HOME=$work/cache target/debug/alphac runtime --target "$target" -o "$work/new.a"
        # A file that is touched would have every alphac built again.
        local file=$work/runtimes/$(runtime_name "$target").a
        cmp -s "$work/new.a" "$file" || mv "$work/new.a" "$file"
    done
}

# Builds a static alphac for the target $1 that carries those runtimes, and sets $alphac to its path.
build_alphac() {
    install_linker "$1"
    ALPHAC_RUNTIMES=$work/runtimes \
        CARGO_BUILD_RUSTFLAGS="-Clinker=$linker -Ctarget-feature=+crt-static -Cstrip=symbols" \
        scripts/cargo-for "$1" build --release --locked --bin alphac --target-dir "$work"
    alphac=$work/$1/release/alphac$(executable_suffix "$1")
}

executable_suffix() { [[ $1 != *-windows-* ]] || echo .exe; }

# Sets $runner to a command that runs an executable for the target $1.
prepare_runner() {
    case $1 in
    *-windows-*) prepare_wine ;;
    "$(uname -m)"-*) runner=env ;;
    *) install qemu-user && runner=qemu-$(runtime_name "$1" | cut -d- -f1) ;;
    esac
}

prepare_wine() {
    install wine wine64 gcc-mingw-w64-x86-64-win32
    export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8
    runner=$work/run-wine
    mkdir -p "$WINEPREFIX"
    # A server that stays saves seconds for each process. It is found through TMPDIR, which each
    # test sets anew. A heap at a random address now and then lies on a page that Wine must have.
    printf '#!/bin/sh\nunset TMPDIR\nexec setarch -R /usr/lib/wine/wine64 "$@"\n' >"$runner"
    chmod +x "$runner"
    unset TMPDIR
    wineserver --persistent 2>/dev/null || true
    trap 'wineserver --kill' EXIT
    wineboot --init >/dev/null 2>&1
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -e "$library" ] || x86_64-w64-mingw32-gcc -shared scripts/wine/bcryptprimitives.c -o "$library"
}

released_hosts=(x86_64-unknown-linux-gnu aarch64-unknown-linux-gnu x86_64-pc-windows-gnu)
released_targets=("${released_hosts[@]}" riscv64gc-unknown-linux-gnu)
