// The mesh region "solid" of a conducting wall, and its temperature on disk.
// Only the master rank makes one, and reads the region whole, so it is never decomposed.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_FoamSolid_H
#define duct_FoamSolid_H

#include "FoamGrid.H"

#include "Time.H"

#include <memory>

namespace duct
{

class FoamSolid
{
    std::unique_ptr<Foam::Time> time_;
    std::unique_ptr<Foam::fvMesh> mesh_;
    std::unique_ptr<FoamGrid> grid_;

public:

    //- The air's time tells where the case is
    explicit FoamSolid(const Foam::Time&);

    const Grid& grid() const
    {
        return *grid_;
    }

    //- Write solid/T into the whole case's folder for that iteration; false if that fails
    bool write(int iteration, const Scalars& inCells, const Scalars& onBoundary);
};

} // End namespace duct

#endif
