// Kernels fill their stack buffers before reading them; clearing them first would cost more than a short sweep.
[module: SkipLocalsInit]
