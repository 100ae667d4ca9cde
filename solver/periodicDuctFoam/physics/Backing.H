// What lies behind the heated faces of the air and shares the heat out among them.
//
// It is a network of nodes, which the master rank holds whole. Conductivities are relative to
// the air's. So a heat flux is the gradient that it gives in air, a resistance is a thickness
// of air, and a conductance is a length.
//
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Backing_H
#define duct_Backing_H

#include "Duct.H"

namespace duct
{

//- A face of the air that takes heat
struct Contact
{
    //- Its centre, and its area vector, which leaves the air
    Vec centre, S;

    //- From the centre of its cell, along the normal
    double distance;
};


//- The temperature of a piece of the surface whose mean is the wall temperature
struct Reading
{
    double x, area, theta;
};


//- What makes the temperature other than zero
struct Drive
{
    //- The mean heat flux
    double flux;

    //- The slope of the part of the temperature that fields leave out
    double slope;
};


class Backing
{
public:

    //- The nodes, and the conductance of each face between two
    Graph network;
    Scalars conductance;

    //- For each contact, its node, and the conductance from there to the air's cell
    Labels nodeOf;
    Scalars contactConductance;

    virtual ~Backing() = default;

    //- From the temperatures of the nodes and of each contact's cell: the heat flux into the
    //  air at each contact, and each node's net gain of heat
    virtual void balance
    (
        const Scalars& nodes,
        const Scalars& air,
        const Drive&,
        Scalars& flux,
        Scalars& gain
    ) = 0;
};

} // End namespace duct

#endif
