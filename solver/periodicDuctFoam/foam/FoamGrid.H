// An OpenFOAM mesh as a Grid, and the way between the two for fluxes.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_FoamGrid_H
#define duct_FoamGrid_H

#include "../physics/Duct.H"

#include "fvMesh.H"
#include "surfaceFields.H"
#include "volFields.H"

namespace duct
{

inline Vec toVec(const Foam::vector& v)
{
    return {v.x(), v.y(), v.z()};
}


class FoamGrid
:
    public Grid
{
    //- Where OpenFOAM keeps a face: patch -1 is the interior. sign turns its normal to ours.
    struct Origin
    {
        int patch, index;
        double sign;
    };

    const Foam::fvMesh& mesh_;
    std::vector<Origin> origins_, boundaryOrigins_;

    void addFaces();
    void addBoundary();

public:

    explicit FoamGrid(const Foam::fvMesh&);

    void importFlux(const Foam::surfaceScalarField&, State&) const;
    void exportFlux(const State&, Foam::surfaceScalarField&) const;

    //- Put a value for each of Grid::boundary on the field's patches of type calculated
    void exportBoundary(const Scalars&, Foam::volScalarField&) const;
};

} // End namespace duct

#endif
