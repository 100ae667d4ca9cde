// The isothermal wall: a perfect conductor under uniform sunlight, which warms along the duct
// as the air does.
//
// In periodic flow the periodic part of its temperature is zero. That needs no node: the slope
// carries off a set heat, and the wall must supply it.
//
// In a developing duct each pitch is a node that gives off the heat that falls on it, and
// whose temperature has the slope of the bulk temperature. Without ribs, each row of faces
// across the duct is a node. Far downstream both become the periodic wall.
//
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Conductor_H
#define duct_Conductor_H

#include "Backing.H"

namespace duct
{

class Conductor
:
    public Backing
{
    const std::vector<Contact> contacts_;

    //- Each contact's temperature above its node's, for a mean flux of one
    Scalars above_;

public:

    Conductor(const Duct&, const std::vector<Contact>&, bool ribbed);

    void balance(const Scalars& nodes, const Scalars& air, const Drive&, Scalars& flux, Scalars& gain) override;
};

} // End namespace duct

#endif
