/* Integrals of a quantity over portions, in the world. */
#pragma once

#include "scene/report/portion.h"

typedef struct {
    double value, absolute; /* the integrals of the quantity, and of its size */
    double measure;         /* of where it has a value */
    double missing;         /* and of where it has none */
    double error;           /* an estimate, for `value` */
} pr_integral;

/* Over those portions that have this dimension. Unless `axis` is negative, the quantity is a vector's component along
 * that axis of its file, and the integrand is its share of the flux. False if memory ran out. */
bool pr_integrate(const pr_portions *portions, const pr_quantity *quantities, int dimension, int axis,
                  pr_integral *integral);
