// SPDX-License-Identifier: GPL-3.0-or-later

#include "HeatedWall.H"
#include "Conductor.H"

namespace duct
{
namespace
{

Labels heatedFaces(const Grid& grid, const Duct& duct, const bool withRibs)
{
    Labels faces;
    for (std::size_t j = 0; j < grid.boundary.size(); ++j)
    {
        const BoundaryFace& b = grid.boundary[j];
        if (b.side == Side::absorber && (withRibs || !duct.isRib(grid.centre[b.cell] + b.fromOwner)))
        {
            faces.push_back(j);
        }
    }
    return faces;
}

} // End anonymous namespace


HeatedWall::HeatedWall(const Grid& grid, const Duct& duct, const Wall& wall, const Grid* solid)
:
    grid_(grid),
    gather_(heatedFaces(grid, duct, wall.heatedRibs).size()),
    heating(wall.heating),
    faces(heatedFaces(grid, duct, wall.heatedRibs)),
    pinned(heating == Heating::isothermal && duct.periodic())
{
    std::vector<Contact> contacts;
    for (const int j : faces)
    {
        const BoundaryFace& b = grid.boundary[j];
        contacts.push_back({grid.centre[b.cell] + b.fromOwner, b.S, b.distance});
        area += b.area();
    }
    area = heating == Heating::conducting ? duct.plateArea : globalSum(area);
    if (heating == Heating::flux)
    {
        return;
    }

    const bool ribbed = globalMax(heatedFaces(grid, duct, true).size() - heatedFaces(grid, duct, false).size()) > 0;
    contacts = gather_.toMaster(contacts);
    if (isMaster() && heating == Heating::conducting)
    {
        auto made = std::make_unique<Solid>(duct, *solid, contacts);
        solid_ = made.get();
        backing_ = std::move(made);
    }
    else if (isMaster())
    {
        backing_ = std::make_unique<Conductor>(duct, contacts, ribbed);
    }
    contactConductance_ = gather_.fromMaster(backing_ ? backing_->contactConductance : Scalars());
    if (!pinned)
    {
        join();
    }
}


void HeatedWall::join()
{
    joined_ = std::make_unique<Graph>();
    Graph& graph = *joined_;
    const int nNodes = backing_ ? backing_->network.nCells : 0;
    const auto cellAt = [&](const std::size_t c) { return nNodes + grid_.boundary[faces[c]].cell; };
    const auto addFace = [&graph](const int owner, const int neighbour)
    {
        graph.owner.push_back(owner);
        graph.neighbour.push_back(neighbour);
    };
    graph.nCells = nNodes + grid_.nCells;

    struct Entry
    {
        int owner, neighbour;
        double conductance;
    };
    std::vector<Entry> entries;
    if (backing_)
    {
        const Graph& network = backing_->network;
        for (int f = 0; f < network.nFaces(); ++f)
        {
            entries.push_back({network.owner[f], network.neighbour[f], backing_->conductance[f]});
        }
        for (std::size_t c = 0; c < faces.size(); ++c)
        {
            entries.push_back({backing_->nodeOf[c], cellAt(c), contactConductance_[c]});
        }
    }
    std::stable_sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) { return a.owner < b.owner; });
    for (const Entry& entry : entries)
    {
        addFace(entry.owner, entry.neighbour);
        leading_.push_back(entry.conductance);
    }

    for (int f = 0; f < grid_.nFaces(); ++f)
    {
        addFace(nNodes + grid_.owner[f], nNodes + grid_.neighbour[f]);
    }
    graph.nLocalFaces = firstFace() + grid_.nLocalFaces;

    graph.links = grid_.links;
    for (Link link : gather_.links())
    {
        const int first = link.start + (backing_ ? faces.size() : 0);
        link.start = graph.nFaces() - graph.nLocalFaces;
        graph.links.push_back(link);
        for (int c = first; c < first + link.size; ++c)
        {
            addFace(backing_ ? backing_->nodeOf[c] : cellAt(c), graph.size());
            trailing_.push_back(backing_ ? backing_->contactConductance[c] : contactConductance_[c]);
        }
    }
}


void HeatedWall::assemble(const double diffusivity, Matrix<double>& matrix) const
{
    const auto couple = [&](const int f, const double conductance)
    {
        matrix.couple(f, 0, diffusivity*conductance);

        // The excess is above rounding, so that no coarse level's pivot can vanish
        matrix.diagonal[graph().owner[f]] += matrix.lower[f]*(1 + 1e-14);
        matrix.diagonal[graph().neighbour[f]] += matrix.upper[f]*(1 + 1e-14);
    };
    for (std::size_t f = 0; f < leading_.size(); ++f)
    {
        couple(f, leading_[f]);
    }
    for (std::size_t f = 0; f < trailing_.size(); ++f)
    {
        couple(firstFace() + grid_.nFaces() + f, trailing_[f]);
    }
    for (std::size_t c = 0; pinned && c < faces.size(); ++c)
    {
        matrix.diagonal[grid_.boundary[faces[c]].cell] += diffusivity*contactConductance_[c];
    }
}


Scalars HeatedWall::balance(const Scalars& unknowns, const Drive& drive, Scalars& gain)
{
    if (heating == Heating::flux)
    {
        return Scalars(faces.size(), drive.flux);
    }

    Scalars air, flux;
    for (const int j : faces)
    {
        air.push_back(unknowns[firstCell() + grid_.boundary[j].cell]);
    }
    air = gather_.toMaster(air);
    if (backing_)
    {
        backing_->balance(Scalars(unknowns.begin(), unknowns.begin() + firstCell()), air, drive, flux, gain);
    }
    return gather_.fromMaster(flux);
}

} // End namespace duct
