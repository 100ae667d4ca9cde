// SPDX-License-Identifier: GPL-3.0-or-later

#include "Aggregates.H"

namespace duct
{
namespace
{

//- Pair each cell with the free neighbour to which it is most strongly coupled
Labels pairs(const Graph& graph, const Scalars& strength)
{
    std::vector<Labels> facesOf(graph.nCells);
    for (Labels& faces : facesOf)
    {
        faces.reserve(6);
    }
    for (int f = 0; f < graph.nLocalFaces; ++f)
    {
        facesOf[graph.owner[f]].push_back(f);
        facesOf[graph.neighbour[f]].push_back(f);
    }

    Labels groups(graph.nCells, -1);
    int count = 0;
    for (int i = 0; i < graph.nCells; ++i)
    {
        if (groups[i] >= 0)
        {
            continue;
        }
        double strongest = 0, strongestFree = 0;
        int partner = -1, freePartner = -1;
        for (const int f : facesOf[i])
        {
            const int other = graph.owner[f] + graph.neighbour[f] - i;
            if (strength[f] > strongest)
            {
                strongest = strength[f];
                partner = other;
            }
            if (groups[other] < 0 && strength[f] > strongestFree)
            {
                strongestFree = strength[f];
                freePartner = other;
            }
        }
        if (strongestFree > 0.25*strongest)
        {
            groups[i] = groups[freePartner] = count++;
        }
        else
        {
            groups[i] = partner < 0 ? count++ : groups[partner];
        }
    }
    return groups;
}


Scalars mergedStrength(const MergedGraph& merged, const Scalars& strength)
{
    Scalars sums(merged.nFaces(), 0);
    for (std::size_t f = 0; f < strength.size(); ++f)
    {
        if (merged.faceOf[f] >= 0)
        {
            sums[merged.faceOf[f]] += strength[f];
        }
    }
    return sums;
}


Labels pairsOfPairs(const Graph& graph, const Scalars& strength)
{
    Labels groups = pairs(graph, strength);
    const MergedGraph paired(graph, groups);
    const Labels second = pairs(paired, mergedStrength(paired, strength));
    for (int& group : groups)
    {
        group = second[group];
    }
    return groups;
}

} // End anonymous namespace


Aggregates::Aggregates(const Graph& fine, const Scalars& strength, const int depth)
:
    MergedGraph(fine, pairsOfPairs(fine, strength))
{
    const int fewestCells = 12, deepest = 14;
    if ((links.empty() ? nCells : globalMax(nCells)) > fewestCells && depth < deepest)
    {
        coarser.reset(new Aggregates(*this, mergedStrength(*this, strength), depth + 1));
    }
}

} // End namespace duct
