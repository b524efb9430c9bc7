//! Sets PyO3's `cfg` flags, of which `Py_GIL_DISABLED` tells the bindings that they are built for free-threaded Python.
//! Without the feature `python`, this script does nothing.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "python")]
    pyo3_build_config::use_pyo3_cfgs();
}
