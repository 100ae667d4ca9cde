// SPDX-License-Identifier: GPL-3.0-or-later

#include "Heat.H"
#include "../numerics/coarseSolvers.H"

#include <numeric>

namespace duct
{
namespace
{

Scalars less(Scalars values, const double level)
{
    for (double& value : values)
    {
        value -= level;
    }
    return values;
}

} // End anonymous namespace


Heat::Heat(const Flow& flow, const Wall& wall, const Grid* solid)
:
    flow_(flow),
    grid_(flow.grid),
    wall_(grid_, flow.duct, wall, solid),
    matrix_(wall_.graph()),
    unknowns_(wall_.graph().size(), 0),
    air_(grid_.size(), 0),
    wallGradient_(grid_.boundary.size(), 0),
    theta(grid_.size(), 0)
{}


double Heat::atWall(const BoundaryFace& b) const
{
    return theta[b.cell] + b.distance*(wallGradient_[&b - grid_.boundary.data()] - slope*b.normal().x);
}


double Heat::fluxShare(const BoundaryFace& b) const
{
    return wallGradient_[&b - grid_.boundary.data()]/flow_.duct.wallGradient;
}


std::vector<Reading> Heat::readings() const
{
    std::vector<Reading> readings;
    if (wall_.heating != Heating::conducting)
    {
        for (const int j : wall_.faces)
        {
            const BoundaryFace& b = grid_.boundary[j];
            readings.push_back({grid_.centre[b.cell].x, b.area(), atWall(b)});
        }
    }
    else if (wall_.solid())
    {
        readings = wall_.solid()->back();
        for (Reading& reading : readings)
        {
            reading.theta -= bulk_;
        }
    }
    return readings;
}


Scalars Heat::inSolid() const
{
    return less(Scalars(unknowns_.begin(), unknowns_.begin() + wall_.firstCell()), bulk_);
}


Scalars Heat::onSolid() const
{
    return less(wall_.solid()->surface(), bulk_);
}


void Heat::assemble()
{
    const Duct& duct = flow_.duct;
    const State& state = flow_.state;
    std::fill(matrix_.diagonal.begin(), matrix_.diagonal.end(), 0);
    double* const diagonal = &matrix_.diagonal[wall_.firstCell()];
    const int first = wall_.firstFace();
    for (int f = 0; f < grid_.nFaces(); ++f)
    {
        const int o = grid_.owner[f], n = grid_.neighbour[f];
        const Face& face = grid_.faces[f];
        const double diffusivity =
            duct.nu/duct.prandtl + face.interpolate(state.nut[o], state.nut[n])/duct.turbulentPrandtl;
        matrix_.couple(first + f, state.phi[f], diffusivity*face.conductance);

        // By columns, so that the matrix conserves heat as the balance does
        diagonal[o] += matrix_.lower[first + f]*(1 + 1e-12);
        diagonal[n] += matrix_.upper[first + f]*(1 + 1e-12);
    }
    for (std::size_t j = 0; j < grid_.boundary.size(); ++j)
    {
        diagonal[grid_.boundary[j].cell] += std::max(state.boundaryPhi[j], 0.0);
    }
    wall_.assemble(duct.nu/duct.prandtl, matrix_);
}


void Heat::balance(const Scalars& unknowns, const double drive, Scalars& gains)
{
    const Duct& duct = flow_.duct;
    const double rise = drive*slope, diffusivity = duct.nu/duct.prandtl;

    Scalars wallGain;
    const Scalars flux = wall_.balance(unknowns, {drive*duct.wallGradient, rise}, wallGain);
    for (std::size_t c = 0; c < flux.size(); ++c)
    {
        wallGradient_[wall_.faces[c]] = flux[c];
    }

    Scalars& field = air_;
    std::copy_n(&unknowns[wall_.firstCell()], grid_.nCells, field.begin());
    grid_.updateGhosts(field);
    grid_.gradient
    (
        field,
        [&](const BoundaryFace& b) { return wallGradient_[&b - grid_.boundary.data()]*b.distance; },
        gradient_,
        rise
    );

    std::fill(gains.begin(), gains.end(), 0);
    std::transform(wallGain.begin(), wallGain.end(), gains.begin(), [=](double heat) { return diffusivity*heat; });
    double* const gain = &gains[wall_.firstCell()];
    const int first = wall_.firstFace();
    for (int f = 0; f < grid_.nFaces(); ++f)
    {
        const int o = grid_.owner[f], n = grid_.neighbour[f];
        const Face& face = grid_.faces[f];
        const double phi = flow_.state.phi[f];
        const double ahead = field[n] - field[o] + rise*face.d().x;
        const Vec skew = (1/face.conductance)*face.S - face.d();
        const double conducted =
            std::min(matrix_.upper[first + f], matrix_.lower[first + f])
           *(ahead + dot(face.interpolate(gradient_[o], gradient_[n]), skew));

        // linearUpwind, relative to the owner
        const double carried =
            phi > 0 ? dot(gradient_[o], face.fromOwner) : ahead + dot(gradient_[n], face.fromNeighbour);

        gain[o] += conducted - phi*(field[o] + carried);
        gain[n] -= conducted - phi*(field[n] + carried - ahead);
    }
    for (std::size_t j = 0; j < grid_.boundary.size(); ++j)
    {
        const BoundaryFace& b = grid_.boundary[j];
        if (b.side == Side::absorber)
        {
            gain[b.cell] += diffusivity*wallGradient_[j]*b.area();
        }
        else if (b.side == Side::outlet)
        {
            gain[b.cell] -= flow_.state.boundaryPhi[j]*field[b.cell];
        }
    }
}


void Heat::removeLevel(Scalars& correction) const
{
    if (!flow_.duct.periodic() || wall_.pinned)
    {
        return;
    }

    // A metal's temperature differs from cell to cell in late digits only, so it is kept near zero
    const int count = wall_.heating == Heating::conducting ? wall_.firstCell() : grid_.nCells;
    const double sum = std::accumulate(correction.begin(), correction.begin() + count, 0.0);
    correction = less(std::move(correction), globalSum(sum)/globalSum(count));
}


void Heat::solve(const double tolerance)
{
    const Duct& duct = flow_.duct;
    const Graph& graph = wall_.graph();
    const int nCells = graph.nCells;

    const double input = duct.nu/duct.prandtl*duct.wallGradient*wall_.area;
    slope = duct.periodic() ? input/(flow_.flowRate()*duct.period) : 0;

    assemble();
    Multigrid<double> preconditioner(matrix_);
    preconditioner.update();
    if (wall_.heating != Heating::flux)
    {
        solveCoarseLevelsWhole(preconditioner, graph);
    }

    Scalars residual(graph.size());
    const auto measure = [&]
    {
        const auto add = [](double sum, double gain) { return sum + std::abs(gain); };
        return imbalance = globalSum(std::accumulate(&residual[0], &residual[0] + nCells, 0.0, add))/input;
    };

    // Restarted conjugate residuals on the second-order balance; the upwind matrix preconditions it
    const std::size_t restart = 16;
    const int mostIterations = 600;
    for (iterations = 0; balance(unknowns_, 1, residual), measure() > tolerance && iterations < mostIterations;)
    {
        std::vector<Scalars> directions, images;
        while (images.size() < restart && imbalance > tolerance)
        {
            Scalars direction(graph.size()), image(graph.size());
            preconditioner.vCycle(residual, direction);
            removeLevel(direction);
            balance(direction, 0, image);
            for (std::size_t j = 0; j < images.size(); ++j)
            {
                const double overlap = graph.innerProduct(image, images[j]);
                for (int i = 0; i < nCells; ++i)
                {
                    direction[i] -= overlap*directions[j][i];
                    image[i] -= overlap*images[j][i];
                }
            }
            const double scale = 1/std::sqrt(graph.innerProduct(image, image));
            const double length = -scale*graph.innerProduct(image, residual);
            for (int i = 0; i < nCells; ++i)
            {
                unknowns_[i] += length*(direction[i] *= scale);
                residual[i] += length*(image[i] *= scale);
            }
            directions.push_back(std::move(direction));
            images.push_back(std::move(image));
            ++iterations;
            measure();
        }
    }

    if (duct.periodic())
    {
        double carried = 0, carrier = 0;
        for (int i = 0; i < grid_.nCells; ++i)
        {
            carried += grid_.volume[i]*flow_.state.U[i].x*air_[i];
            carrier += grid_.volume[i]*flow_.state.U[i].x;
        }
        bulk_ = globalSum(carried)/globalSum(carrier);
    }
    theta = less(air_, bulk_);
}

} // End namespace duct
