// SPDX-License-Identifier: GPL-3.0-or-later

#include "coarseSolvers.H"
#include "Gather.H"

#include <numeric>

namespace duct
{
namespace
{

typedef Multigrid<double>::Solver Solver;

const int mostDenseCells = 120, fewestGatheredCells = 5000;


//- LU factors. The matrix is diagonally dominant, so no rows need exchanging.
Solver dense(Matrix<double>& matrix)
{
    const Graph& graph = matrix.graph;
    const int n = graph.nCells;
    Scalars lu(n*n, 0);
    for (int i = 0; i < n; ++i)
    {
        lu[i*n + i] = matrix.diagonal[i];
    }
    for (int f = 0; f < graph.nFaces(); ++f)
    {
        lu[graph.owner[f]*n + graph.neighbour[f]] -= matrix.upper[f];
        lu[graph.neighbour[f]*n + graph.owner[f]] -= matrix.lower[f];
    }
    for (int column = 0; column < n; ++column)
    {
        for (int row = column + 1; row < n; ++row)
        {
            const double factor = lu[row*n + column] /= lu[column*n + column];
            for (int j = column + 1; factor != 0 && j < n; ++j)
            {
                lu[row*n + j] -= factor*lu[column*n + j];
            }
        }
    }

    return [lu, n](const Scalars& source, Scalars& x)
    {
        for (int i = 0; i < n; ++i)
        {
            x[i] = source[i] - std::inner_product(x.data(), x.data() + i, lu.data() + i*n, 0.0);
        }
        for (int i = n - 1; i >= 0; --i)
        {
            x[i] -= std::inner_product(x.data() + i + 1, x.data() + n, lu.data() + i*n + i + 1, 0.0);
            x[i] /= lu[i*n + i];
        }
    };
}


//- One rank's copy of a matrix that is spread over all, with a V-cycle of its own
struct Whole
{
    //- A coefficient off the diagonal
    struct Entry
    {
        int row, column;
        double value;
    };

    std::unique_ptr<MergedGraph> graph;
    std::unique_ptr<Matrix<double>> matrix;
    std::unique_ptr<Multigrid<double>> cycle;

    Whole(const Scalars& diagonal, const std::vector<Entry>& entries)
    {
        Graph listed;
        listed.nCells = diagonal.size();
        listed.nLocalFaces = entries.size();
        for (const Entry& entry : entries)
        {
            listed.owner.push_back(entry.row);
            listed.neighbour.push_back(entry.column);
        }
        Labels same(listed.nCells);
        std::iota(same.begin(), same.end(), 0);
        graph = std::make_unique<MergedGraph>(listed, same);

        matrix = std::make_unique<Matrix<double>>(*graph);
        matrix->diagonal = diagonal;
        for (int e = 0; e < listed.nFaces(); ++e)
        {
            (graph->reverses(listed, e) ? matrix->lower : matrix->upper)[graph->faceOf[e]] += entries[e].value;
        }
        cycle = std::make_unique<Multigrid<double>>(*matrix);
        cycle->update();
        cycle->endWith(dense, mostDenseCells);
    }
};


Solver gathered(Matrix<double>& matrix)
{
    const Graph& graph = matrix.graph;
    const int n = graph.nCells;
    const Gather cells(n);

    const Scalars diagonal = cells.toMaster(Scalars(matrix.diagonal.begin(), matrix.diagonal.begin() + n));
    Labels number(diagonal.size());
    std::iota(number.begin(), number.end(), 0);
    number = cells.fromMaster(number);
    number.resize(graph.size());
    graph.updateGhosts(number);

    std::vector<Whole::Entry> entries;
    for (int f = 0; f < graph.nFaces(); ++f)
    {
        const int o = number[graph.owner[f]], other = number[graph.neighbour[f]];
        entries.push_back({o, other, matrix.upper[f]});
        if (f < graph.nLocalFaces)
        {
            entries.push_back({other, o, matrix.lower[f]});
        }
    }
    entries = Gather(entries.size()).toMaster(entries);
    const auto whole = isMaster() ? std::make_shared<Whole>(diagonal, entries) : nullptr;

    return [cells, whole, n](const Scalars& source, Scalars& x)
    {
        const Scalars sources = cells.toMaster(Scalars(source.begin(), source.begin() + n));
        Scalars solution(sources.size());
        if (whole)
        {
            whole->cycle->vCycle(sources, solution);
        }
        solution = cells.fromMaster(solution);
        std::copy(solution.begin(), solution.end(), x.begin());
    };
}

} // End anonymous namespace


void solveCoarseLevelsWhole(Multigrid<double>& cycle, const Graph& finest)
{
    if (rankCount() == 1)
    {
        cycle.endWith(dense, mostDenseCells);
        return;
    }

    // About as many cells as the master has of its own
    cycle.endWith(gathered, std::max<double>(fewestGatheredCells, globalSum(finest.nCells)/rankCount()*0.75));
}

} // End namespace duct
