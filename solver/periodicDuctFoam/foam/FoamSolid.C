// SPDX-License-Identifier: GPL-3.0-or-later

#include "FoamSolid.H"

using namespace Foam;

namespace
{

//- While one exists, OpenFOAM takes this rank for a serial run, and waits for no other
class Alone
{
    const bool parallel_ = UPstream::parRun();

public:

    Alone()
    {
        UPstream::parRun() = false;
    }

    ~Alone()
    {
        UPstream::parRun() = parallel_;
    }
};

} // End anonymous namespace


duct::FoamSolid::FoamSolid(const Time& air)
{
    const Alone alone;
    time_.reset(new Time(Time::controlDictName, air.rootPath(), air.globalCaseName()));
    mesh_.reset(new fvMesh(IOobject("solid", time_->constant(), *time_, IOobject::MUST_READ)));
    grid_.reset(new FoamGrid(*mesh_));
}


bool duct::FoamSolid::write(const int iteration, const Scalars& inCells, const Scalars& onBoundary)
{
    const Alone alone;
    time_->setTime(iteration, iteration);
    volScalarField T(IOobject("T", time_->timeName(), *mesh_), *mesh_, dimensionedScalar("T", dimTemperature, 0));
    std::copy(inCells.begin(), inCells.end(), T.primitiveFieldRef().begin());
    grid_->exportBoundary(onBoundary, T);
    return T.write();
}
