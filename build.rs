//! Generates the parsers from `grammar/`, and links the programs so that they start quickly.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    if std::env::var("TARGET")?.ends_with("-linux-gnu")
        && !std::env::var("CARGO_ENCODED_RUSTFLAGS")?.contains("crt-static")
    {
        // Verifiers start the solver thousands of times. With no relocations to apply and no libgcc_s to load, a run on a
        // tiny file takes a fifth less.
        println!("cargo::rustc-link-arg-bins=-no-pie");
        println!("cargo::rustc-link-arg-bins=-Wl,--push-state,--whole-archive,-lgcc_eh,--pop-state");
    }
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(std::env::var("OUT_DIR")?).process()
}
