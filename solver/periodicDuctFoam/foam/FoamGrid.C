// SPDX-License-Identifier: GPL-3.0-or-later

#include "FoamGrid.H"
#include "../numerics/layers.H"

#include "cyclicFvPatch.H"
#include "processorFvPatch.H"

#include <algorithm>
#include <map>

using namespace Foam;

namespace
{

duct::Labels roundsOf(const fvMesh& mesh)
{
    if (mesh.name() != fvMesh::defaultRegion)
    {
        return duct::Labels(mesh.nInternalFaces(), 0);
    }
    std::vector<duct::Quad> quads;
    for (const face& f : mesh.faces())
    {
        if (f.size() == 4)
        {
            quads.push_back({{int(f[0]), int(f[1]), int(f[2]), int(f[3])}});
        }
    }
    const auto isHexahedron = [](const cell& c) { return c.size() == 6; };
    if (label(quads.size()) < mesh.nFaces() || !std::all_of(mesh.cells().begin(), mesh.cells().end(), isHexahedron))
    {
        return duct::Labels(mesh.nInternalFaces(), 0);
    }
    return duct::removalRounds
    (
        mesh.nCells(),
        quads,
        duct::Labels(mesh.faceOwner().begin(), mesh.faceOwner().end()),
        duct::Labels(mesh.faceNeighbour().begin(), mesh.faceNeighbour().end())
    );
}


duct::Side sideOf(const fvPatch& patch)
{
    if (patch.type() == "wall")
    {
        const bool isBack = patch.name() == "back" && patch.boundaryMesh().mesh().name() == "solid";
        return patch.name() == "absorber" ? duct::Side::absorber : isBack ? duct::Side::back : duct::Side::wall;
    }
    if (patch.type() == "symmetryPlane" || patch.type() == "symmetry")
    {
        return duct::Side::symmetry;
    }
    if (patch.type() != "patch" || (patch.name() != "upstream" && patch.name() != "downstream"))
    {
        FatalErrorInFunction
            << "Patch " << patch.name() << " is of type " << patch.type() << ". Use wall, symmetryPlane, "
            << "cyclic or empty, or name a plain patch upstream (inlet) or downstream (outlet)."
            << exit(FatalError);
    }
    return patch.name() == "upstream" ? duct::Side::inlet : duct::Side::outlet;
}

} // End anonymous namespace


duct::FoamGrid::FoamGrid(const fvMesh& mesh)
:
    mesh_(mesh)
{
    nCells = mesh.nCells();
    volume.assign(mesh.cellVolumes().begin(), mesh.cellVolumes().end());
    wallDistance.assign(nCells, 0);
    for (const point& c : mesh.cellCentres())
    {
        centre.push_back(toVec(c));
    }
    addFaces();
    addBoundary();
    centre.resize(size());
    updateGhosts(centre);
}


void duct::FoamGrid::addFaces()
{
    struct Entry
    {
        int owner, neighbour, removal;
        Face face;
        Origin origin;
    };
    std::vector<Entry> local, remote;

    const auto entry = [this](label f, int o, int n, const Vec& d, Origin origin, int round) -> Entry
    {
        const Vec S = toVec(mesh_.faceAreas()[f]), offset = toVec(mesh_.faceCentres()[f]) - centre[o];
        if (o > n)
        {
            origin.sign = -1;
            return {n, o, round, Face(-1*S, offset - d, offset), origin};
        }
        return {o, n, round, Face(S, offset, offset - d), origin};
    };

    const Labels rounds = roundsOf(mesh_);
    local.reserve(mesh_.nFaces());
    for (int f = 0; f < mesh_.nInternalFaces(); ++f)
    {
        const int o = mesh_.faceOwner()[f], n = mesh_.faceNeighbour()[f];
        local.push_back(entry(f, o, n, centre[n] - centre[o], {-1, f, 1}, rounds[f]));
    }
    for (const fvPatch& patch : mesh_.boundary())
    {
        const auto* cyclic = dynamic_cast<const cyclicFvPatch*>(&patch);
        const auto* processor = dynamic_cast<const processorFvPatch*>(&patch);
        if (processor)
        {
            links.push_back({processor->neighbProcNo(), processor->tag(), int(remote.size()), int(patch.size())});
        }
        else if (!cyclic || !cyclic->owner())
        {
            continue;
        }
        const vectorField delta(patch.delta());
        for (int i = 0; i < patch.size(); ++i)
        {
            const int other = processor ? nCells + remote.size() : cyclic->neighbPatch().faceCells()[i];
            if (other == patch.faceCells()[i])
            {
                FatalErrorInFunction << "A period needs two cells or more along it" << exit(FatalError);
            }
            (processor ? remote : local).push_back
            (
                entry(patch.start() + i, patch.faceCells()[i], other, toVec(delta[i]), {int(patch.index()), i, 1}, 0)
            );
        }
    }

    const auto byOwner = [](const Entry& a, const Entry& b) { return a.owner < b.owner; };
    std::stable_sort(local.begin(), local.end(), byOwner);
    nLocalFaces = local.size();
    local.insert(local.end(), remote.begin(), remote.end());
    faces.reserve(local.size());
    for (const Entry& e : local)
    {
        owner.push_back(e.owner);
        neighbour.push_back(e.neighbour);
        removal.push_back(e.removal);
        faces.push_back(e.face);
        origins_.push_back(e.origin);
    }
}


void duct::FoamGrid::addBoundary()
{
    for (const fvPatch& patch : mesh_.boundary())
    {
        if (patch.size() == 0 || patch.type() == "cyclic" || isA<processorFvPatch>(patch))
        {
            continue;
        }
        const Side side = sideOf(patch);
        for (int i = 0; i < patch.size(); ++i)
        {
            const int cell = patch.faceCells()[i];
            const Vec S = toVec(mesh_.faceAreas()[patch.start() + i]);
            const Vec offset = toVec(mesh_.faceCentres()[patch.start() + i]) - centre[cell];
            boundary.push_back({cell, side, S, offset, dot(S, offset)/mag(S)});
            boundaryOrigins_.push_back({int(patch.index()), i, 1});
        }
    }
}


void duct::FoamGrid::importFlux(const surfaceScalarField& phi, State& state) const
{
    const auto values = [&](const std::vector<Origin>& origins)
    {
        Scalars result;
        for (const Origin& at : origins)
        {
            result.push_back(at.sign*(at.patch < 0 ? phi[at.index] : phi.boundaryField()[at.patch][at.index]));
        }
        return result;
    };
    state.phi = values(origins_);
    state.boundaryPhi = values(boundaryOrigins_);
}


void duct::FoamGrid::exportBoundary(const Scalars& values, volScalarField& field) const
{
    auto& patches = field.boundaryFieldRef();
    for (std::size_t j = 0; j < values.size(); ++j)
    {
        const Origin& at = boundaryOrigins_[j];
        if (patches[at.patch].type() == "calculated")
        {
            patches[at.patch][at.index] = values[j];
        }
    }
}


void duct::FoamGrid::exportFlux(const State& state, surfaceScalarField& phi) const
{
    auto& patches = phi.boundaryFieldRef();
    const auto put = [&](const std::vector<Origin>& origins, const Scalars& values)
    {
        for (std::size_t f = 0; f < origins.size(); ++f)
        {
            const Origin& at = origins[f];
            (at.patch < 0 ? phi[at.index] : patches[at.patch][at.index]) = at.sign*values[f];
        }
    };
    put(origins_, state.phi);
    put(boundaryOrigins_, state.boundaryPhi);

    for (const fvPatch& patch : mesh_.boundary())
    {
        const auto* cyclic = dynamic_cast<const cyclicFvPatch*>(&patch);
        if (cyclic && cyclic->owner())
        {
            patches[cyclic->neighbPatchID()] == -patches[patch.index()];
        }
    }
}
