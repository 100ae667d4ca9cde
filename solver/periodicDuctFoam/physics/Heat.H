// Passive temperature in a given flow, and in the wall that heats it.
//
// In periodic flow T = theta + slope*x, where theta repeats and the slope carries away
// the heat put in. Every difference between two cells includes the slope's part, which
// is the same as a jump on the cyclic pair. In developing flow the air brings in theta = 0,
// and no heat is conducted through the inlet.
//
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Heat_H
#define duct_Heat_H

#include "Flow.H"
#include "HeatedWall.H"

namespace duct
{

class Heat
{
    const Flow& flow_;
    const Grid& grid_;
    HeatedWall wall_;
    Matrix<double> matrix_;
    Vectors gradient_;

    //- The temperatures of wall and air, in the order of HeatedWall::graph(), and their bulk mean
    Scalars unknowns_;
    double bulk_ = 0;

    //- Of the last balance: the air's part of the field, and dT/dn on each boundary face
    Scalars air_, wallGradient_;

    void assemble();

    //- Each cell's net gain of heat; with drive = 0, only the part that is linear in the field
    void balance(const Scalars& field, double drive, Scalars& gain);

    //- Take from a correction the constant that a periodic system cannot see
    void removeLevel(Scalars& correction) const;

public:

    //- Temperature above the inlet's, or the periodic part with a bulk mean of zero
    Scalars theta;
    double slope = 0;

    //- The sum of all cells' absolute imbalances, over the heat put in
    double imbalance = 1;
    int iterations = 0;

    //- solid is the mesh of a conducting wall, which only the master rank needs
    Heat(const Flow&, const Wall&, const Grid* solid = nullptr);

    void solve(double tolerance);

    //- The heat put in, over the mean flux
    double heatedArea() const
    {
        return wall_.area;
    }

    //- On one of the grid's own boundary faces: theta, and the heat flux over the mean flux
    double atWall(const BoundaryFace&) const;
    double fluxShare(const BoundaryFace&) const;

    //- This rank's part of the surface whose mean is the wall temperature
    std::vector<Reading> readings() const;

    //- On the master rank, theta in the cells of a conducting wall and on its boundary faces
    Scalars inSolid() const;
    Scalars onSolid() const;
};

} // End namespace duct

#endif
