// The log, and the tables in postProcessing/.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Output_H
#define duct_Output_H

#include "Iteration.H"
#include "../foam/FoamCase.H"

#include <fstream>

namespace duct
{

struct Verdict
{
    //- settled, oscillating, drifting or diverged
    std::string outcome;
    double iterationError;

    //- Of the same flow and heat over an isothermal plate and ribs
    double isothermalDifference, isothermalImbalance;

    //- What made each earlier attempt give up
    std::vector<std::string> retries;
};


class Output
{
    const FoamCase& case_;
    const std::string folder_;
    std::ofstream history_;

public:

    explicit Output(const FoamCase&);

    //- Residual lines are in OpenFOAM's form, so that foamLog and PyFoam read them
    void record(const Iteration&);

    //- absorber.<rank>.csv: one row for each face
    void writeAbsorber(const Flow&, const Heat&) const;

    //- summary.json, which appears whole or not at all. Without a solution, only the verdict.
    void writeSummary(const Verdict&, const Iteration* = nullptr, const Heat* = nullptr) const;
};

} // End namespace duct

#endif
