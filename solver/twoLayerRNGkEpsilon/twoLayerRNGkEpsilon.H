/*---------------------------------------------------------------------------*\
Class
    Foam::incompressible::RASModels::twoLayerRNGkEpsilon

Description
    RNG k-epsilon resolved to the wall: near it, epsilon and nut follow from k
    and the wall distance. twoLayerClosure.H has the equations, their
    coefficients and the references. twoLayerRNGkEpsilonCoeffs may set any of
    those coefficients, and nothing else.

    On walls, give k and epsilon zeroGradient, and nut the fixed value 0.

SPDX-License-Identifier: GPL-3.0-or-later
\*---------------------------------------------------------------------------*/

#ifndef twoLayerRNGkEpsilon_H
#define twoLayerRNGkEpsilon_H

#include "turbulentTransportModel.H"
#include "RNGkEpsilon.H"
#include "twoLayerClosure.H"

namespace Foam
{
namespace incompressible
{
namespace RASModels
{

class twoLayerRNGkEpsilon
:
    public Foam::RASModels::RNGkEpsilon<incompressible::turbulenceModel>
{
    //- Distance to the nearest wall
    const volScalarField& y_;

    const twoLayer::Coefficients coefficients_;

protected:

    virtual void correctNut();

public:

    TypeName("twoLayerRNGkEpsilon");

    twoLayerRNGkEpsilon
    (
        const geometricOneField& alpha,
        const geometricOneField& rho,
        const volVectorField& U,
        const surfaceScalarField& alphaRhoPhi,
        const surfaceScalarField& phi,
        const transportModel& transport,
        const word& propertiesName = turbulenceModel::propertiesName,
        const word& type = typeName
    );

    //- The stress term for stock solvers, as in the base class. That one transposes a temporary field in
    //  place through restricted pointers, which conda-forge's build of v2412 gets wrong in one component.
    virtual tmp<fvVectorMatrix> divDevReff(volVectorField& U) const;

    //- Solve for epsilon and k, and update nut
    virtual void correct();
};

} // End namespace RASModels
} // End namespace incompressible
} // End namespace Foam

#endif
