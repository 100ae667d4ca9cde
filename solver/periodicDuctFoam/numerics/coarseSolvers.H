// Stronger ends for a V-cycle. Sweeps leave the error that is common to all ranks, or to all the
// cells of the coarsest level. That is the very error that counts when a wall sets the
// temperature's level.
//
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_coarseSolvers_H
#define duct_coarseSolvers_H

#include "Multigrid.H"

namespace duct
{

//- After update(): gather the coarse levels on the master rank, and solve the coarsest exactly
void solveCoarseLevelsWhole(Multigrid<double>&, const Graph& finest);

} // End namespace duct

#endif
