// The faces of the air that take heat, and how they join the air and the wall's backing into
// one linear system.
//
// The system's unknowns are the backing's nodes, then the air's cells, then the ghosts. So a
// line from the plate's back into the air is numbered in order, as incomplete LU needs. Its
// faces are those of the backing and its contacts, then the air's, then contacts between ranks.
//
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_HeatedWall_H
#define duct_HeatedWall_H

#include "Solid.H"
#include "../numerics/Gather.H"
#include "../numerics/Matrix.H"

#include <memory>

namespace duct
{

class HeatedWall
{
    const Grid& grid_;
    const Gather gather_;

    //- Null under a set flux, and on all ranks but the master
    std::unique_ptr<Backing> backing_;
    const Solid* solid_ = nullptr;

    //- The system's graph, if the backing has nodes
    std::unique_ptr<Graph> joined_;

    //- Of the system's faces before the air's, and after them
    Scalars leading_, trailing_;

    //- Of each of this rank's contacts
    Scalars contactConductance_;

    void join();

public:

    const Heating heating;

    //- This rank's heated faces, as indices of Grid::boundary
    const Labels faces;

    //- The heat put in, over the mean flux
    double area = 0;

    //- The periodic part of the wall's temperature is held at zero
    const bool pinned;

    //- solid is the mesh of a conducting wall, which only the master rank needs
    HeatedWall(const Grid&, const Duct&, const Wall&, const Grid* solid);

    const Graph& graph() const
    {
        return joined_ ? *joined_ : static_cast<const Graph&>(grid_);
    }

    //- Where the air's cells and faces begin in the system
    int firstCell() const
    {
        return graph().nCells - grid_.nCells;
    }

    int firstFace() const
    {
        return leading_.size();
    }

    //- Null unless this rank holds a conducting wall
    const Solid* solid() const
    {
        return solid_;
    }

    //- Add the wall's part to a matrix on graph()
    void assemble(double diffusivity, Matrix<double>&) const;

    //- From the system's unknowns: the heat flux into the air on each heated face, and each node's gain
    Scalars balance(const Scalars& unknowns, const Drive&, Scalars& gain);
};

} // End namespace duct

#endif
