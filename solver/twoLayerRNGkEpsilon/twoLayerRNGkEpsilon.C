// SPDX-License-Identifier: GPL-3.0-or-later

#include "twoLayerRNGkEpsilon.H"
#include "readCoefficients.H"
#include "addToRunTimeSelectionTable.H"
#include "bound.H"
#include "wallDist.H"

namespace Foam
{
namespace incompressible
{
namespace RASModels
{

defineTypeNameAndDebug(twoLayerRNGkEpsilon, 0);
addToRunTimeSelectionTable(RASModel, twoLayerRNGkEpsilon, dictionary);


twoLayerRNGkEpsilon::twoLayerRNGkEpsilon
(
    const geometricOneField& alpha,
    const geometricOneField& rho,
    const volVectorField& U,
    const surfaceScalarField& alphaRhoPhi,
    const surfaceScalarField& phi,
    const transportModel& transport,
    const word& propertiesName,
    const word& type
)
:
    Foam::RASModels::RNGkEpsilon<incompressible::turbulenceModel>
    (
        alpha, rho, U, alphaRhoPhi, phi, transport, propertiesName, type
    ),
    y_(wallDist::New(mesh_).y()),
    coefficients_(twoLayer::readCoefficients(subDict("RAS")))
{}


void twoLayerRNGkEpsilon::correctNut()
{
    const tmp<volScalarField> tnu(nu());

    forAll(nut_, i)
    {
        nut_[i] = twoLayer::Layer(coefficients_, k_[i], y_[i], tnu()[i]).nut(coefficients_, k_[i], epsilon_[i]);
    }
    nut_.correctBoundaryConditions();
}


tmp<fvVectorMatrix> twoLayerRNGkEpsilon::divDevReff(volVectorField& U) const
{
    const tmp<volTensorField> gradU(fvc::grad(U));

    return -fvc::div(nuEff()*dev2(T(gradU()))) - fvm::laplacian(nuEff(), U);
}


void twoLayerRNGkEpsilon::correct()
{
    if (!turbulence_)
    {
        return;
    }

    const tmp<volScalarField> tnu(nu());
    const volScalarField::Internal S2(2*magSqr(dev(symm(fvc::grad(U_)()()))));

    volScalarField::Internal rate("epsilonRate", epsilon_()/k_());
    volScalarField::Internal gain("epsilonGain", rate*epsilon_());
    scalarField lambda(k_.size());

    forAll(k_, i)
    {
        const twoLayer::Layer layer(coefficients_, k_[i], y_[i], tnu()[i]);
        const twoLayer::EpsilonSource source(coefficients_, layer, k_[i], epsilon_[i], tnu()[i], nut_[i], S2[i]);
        gain[i] = source.gain;
        rate[i] = source.rate;
        lambda[i] = layer.lambda();
    }

    fvScalarMatrix epsilonEqn
    (
        fvm::ddt(epsilon_)
      + fvm::div(phi_, epsilon_)
      - fvm::laplacian(DepsilonEff(), epsilon_)
     ==
        gain - fvm::Sp(rate, epsilon_)
    );
    epsilonEqn.relax();

    // Deep in the inner layer the diagonal is 1e10 times that outside. Start those
    // cells at their answer, or they alone would decide when the linear solver stops.
    forAll(epsilon_, i)
    {
        if (lambda[i] < 1e-3)
        {
            epsilon_[i] = epsilonEqn.source()[i]/epsilonEqn.diag()[i];
        }
    }
    epsilonEqn.solve();
    bound(epsilon_, epsilonMin_);

    fvScalarMatrix kEqn
    (
        fvm::ddt(k_)
      + fvm::div(phi_, k_)
      - fvm::laplacian(DkEff(), k_)
     ==
        nut_()*S2 - fvm::Sp(epsilon_()/k_(), k_)
    );
    kEqn.relax();
    kEqn.solve();
    bound(k_, kMin_);

    correctNut();
}

} // End namespace RASModels
} // End namespace incompressible
} // End namespace Foam
