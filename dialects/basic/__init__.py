"""The IBM PC BASIC Compiler 1.00: its single precision, functions, PRINT and INPUT."""
