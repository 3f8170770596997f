package kernel

// Fast says whether the kernels run as vector instructions here, and not as plain Go.
func Fast() bool { return fast }
