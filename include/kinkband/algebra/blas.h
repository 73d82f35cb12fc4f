#pragma once

// BLAS's triangular solves, for one right-hand side (dtrsv) and for several (dtrsm). They
// are declared here because neither deal.II nor Epetra wraps them.
extern "C" {
void dtrsv_(const char *triangle,
            const char *transposed,
            const char *diagonal,
            const int *n,
            const double *a,
            const int *lda,
            double *x,
            const int *stride);
void dtrsm_(const char *side,
            const char *triangle,
            const char *transposed,
            const char *diagonal,
            const int *m,
            const int *n,
            const double *factor,
            const double *a,
            const int *lda,
            double *b,
            const int *ldb);
}
