//! Finds a way across a railway map. The program is in `route.grs`.

include!(concat!(env!("OUT_DIR"), "/src/route.rs"));
