//! Compiles the C shims and links the system's libpari and FLINT/Arb.

use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-changed=c");
    if !has_header("pari/pari.h") {
        missing("libpari", "libpari-dev");
    }
    // FLINT 3 contains Arb; beside FLINT 2 it is a library of its own.
    let flint_contains_arb = has_header("flint/acb.h");
    if !flint_contains_arb && !has_header("acb.h") {
        missing("FLINT with Arb", "libflint-dev (and libflint-arb-dev where FLINT is older than 3)");
    }

    let mut build = cc::Build::new();
    if flint_contains_arb {
        build.define("FLINT_CONTAINS_ARB", None);
    }
    // GCC takes Arb's one-element array types for overflows.
    build.flag_if_supported("-Wno-stringop-overflow").flag_if_supported("-Wno-stringop-overread");
    build.files(["c/pari.c", "c/flint.c"]).compile("shims");

    // The static library is markedly faster: its thread-local stack pointer needs no look-up.
    match library_path("libpari.a").as_deref().and_then(Path::parent) {
        Some(directory) => {
            println!("cargo::rustc-link-search=native={}", directory.display());
            println!("cargo::rustc-link-lib=static:-bundle=pari");
        }
        None => println!("cargo::rustc-link-lib=pari"),
    }
    if !flint_contains_arb {
        let debian_name = library_path("libflint-arb.so").is_some();
        let arb = if debian_name { "flint-arb" } else { "arb" };
        println!("cargo::rustc-link-lib={arb}");
    }
    for library in ["flint", "gmp", "m"] {
        println!("cargo::rustc-link-lib={library}");
    }
}

fn missing(library: &str, package: &str) -> ! {
    eprintln!("error: the headers of {library} were not found.");
    eprintln!("On Debian or Ubuntu, install the package {package}.");
    std::process::exit(1);
}

fn has_header(header: &str) -> bool {
    let directory = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let probe = directory.join("probe.c");
    std::fs::write(&probe, format!("#include <{header}>\n")).expect("OUT_DIR is writable");
    let mut build = cc::Build::new();
    build.file(probe).cargo_warnings(false).try_expand().is_ok()
}

/// Where the C compiler would find `file`, if anywhere.
fn library_path(file: &str) -> Option<PathBuf> {
    let mut compiler = cc::Build::new().get_compiler().to_command();
    let output = compiler.arg(format!("-print-file-name={file}")).output();
    let path = PathBuf::from(String::from_utf8(output.ok()?.stdout).ok()?.trim());
    path.is_absolute().then_some(path)
}
