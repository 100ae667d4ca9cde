// The answers and the checks: integrals over a flow and its temperature.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_integrals_H
#define duct_integrals_H

#include "Heat.H"

namespace duct
{

//- Mean -dp/dx over each stretch between stations; a periodic domain is one stretch
Scalars pressureGradients(const Flow&);

//- Area-mean temperature of the heated surface less the flow-weighted bulk temperature, by stretch
Scalars temperatureDifferences(const Flow&, const Heat&);

//- The value for the whole test section, from those of its stretches
double mean(const Duct&, const Scalars&);

//- Kinematic shear stress on a wall face
Vec wallShear(const Flow&, const BoundaryFace&);

struct Absorber
{
    double area, meanShear, meanYPlus, maxYPlus;

    explicit Absorber(const Flow&);
};

//- Volume mean of nu + nut
double meanViscosity(const Flow&);

//- The largest unbalanced streamwise force on the air below any height, over the drag.
//  A core flow that is still drifting shows here.
double forceImbalance(const Flow&);

//- The sum of all cells' mass defects, and the error in the flow rate, over the flow rate
double massImbalance(const Flow&);

} // End namespace duct

#endif
