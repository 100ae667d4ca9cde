// What the numerics need of MPI. foam/Parallel.C supplies it through Pstream.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Parallel_H
#define duct_Parallel_H

#include <cstddef>
#include <vector>

namespace duct
{

//- A run of ghost cells that one other rank fills
struct Link
{
    int rank, tag, start, size;
};

bool isMaster();
int thisRank();
int rankCount();
double globalSum(double value);
double globalMax(double value);
void globalSum(std::vector<double>& values);
void swapWithRanks(const std::vector<Link>& links, const void* sent, void* received, std::size_t itemBytes);

} // End namespace duct

#endif
