/* A dense layer with weights of 8 bits. */
#ifndef GSG_DENSE_H
#define GSG_DENSE_H

#include "base/exported.h"

/* Outputs whose weights lie together, and rows that are rounded together. */
enum { GSG_PANEL = 16, GSG_DENSE_ROWS = 48 };

/* `rounded` has room for GSG_DENSE_ROWS rows of inputs. */
void gsg_apply_dense(const gsg_dense *dense, const float *in, float *out, size_t rows, int16_t *rounded);

#endif
