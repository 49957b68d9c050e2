//! GIRS, the memory beneath GIRL.
