"""VAX FORTRAN: REAL*4 arithmetic, list-directed READ and WRITE, and FORMAT fields."""
