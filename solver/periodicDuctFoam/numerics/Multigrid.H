// Algebraic multigrid on aggregates, with incomplete LU as the smoother.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Multigrid_H
#define duct_Multigrid_H

#include "Aggregates.H"
#include "Matrix.H"

#include <functional>

namespace duct
{

template<class T>
class Multigrid
{
public:

    typedef std::vector<T> Field;
    typedef std::function<void(const Field& source, Field& x)> Solver;

private:

    Matrix<T>& matrix_;
    const int depth_;

    //- The finest level owns all the aggregates; the coarsest has none
    std::unique_ptr<Aggregates> hierarchy_;
    const Aggregates* aggregates_;

    std::unique_ptr<Matrix<T>> coarseMatrix_;
    std::unique_ptr<Multigrid> coarser_;
    Field coarseSource_, coarseSolution_, direction_, image_, lastDirection_, lastImage_;
    Solver end_;

    void sumCoefficients();
    void restrict(const Field& residual);
    void prolong(Field& x) const;

public:

    explicit Multigrid(Matrix<T>& matrix, const Aggregates* aggregates = nullptr, const int depth = 0)
    :
        matrix_(matrix),
        depth_(depth),
        aggregates_(aggregates),
        image_(matrix.graph.size())
    {}

    //- Take up the matrix's coefficients. The first call also forms the aggregates.
    void update();

    //- After update(), let V-cycles end on the first level with so few cells, in a solver made for its matrix
    void endWith(Solver (*make)(Matrix<T>&), double mostCells);

    //- One V-cycle from x = 0, for a transport equation. A K-cycle would judge its coarse
    //  steps by the residual, and drop the smooth errors that a wide duct's temperature has.
    void vCycle(const Field& source, Field& x);

    //- One K-cycle (Notay 2010) from x = 0, for a symmetric scalar equation
    void kCycle(const Field& source, Field& x);

    //- Conjugate gradients on K-cycles from x = 0, until the residual has fallen by the given factor.
    //  On return the source is that residual.
    void solve(Field& source, Field& x, double reduction, int maxSteps);
};


template<class T>
void Multigrid<T>::update()
{
    if (depth_ == 0 && !hierarchy_)
    {
        Scalars strength(matrix_.upper);
        for (std::size_t f = 0; f < strength.size(); ++f)
        {
            strength[f] += matrix_.lower[f];
        }
        hierarchy_.reset(new Aggregates(matrix_.graph, strength));
        aggregates_ = hierarchy_.get();
    }
    if (aggregates_ && !coarser_)
    {
        coarseMatrix_.reset(new Matrix<T>(*aggregates_));
        coarser_.reset(new Multigrid(*coarseMatrix_, aggregates_->coarser.get(), depth_ + 1));
        coarseSource_.resize(aggregates_->size());
        coarseSolution_.resize(aggregates_->size());
    }

    matrix_.factorise();
    if (coarser_)
    {
        sumCoefficients();
        coarser_->update();
    }
}


template<class T>
void Multigrid<T>::endWith(Solver (*make)(Matrix<T>&), const double mostCells)
{
    const Graph& graph = matrix_.graph;
    if (coarser_ && (graph.links.empty() ? graph.nCells : globalSum(graph.nCells)) > mostCells)
    {
        coarser_->endWith(make, mostCells);
        return;
    }
    end_ = make(matrix_);
}


template<class T>
void Multigrid<T>::sumCoefficients()
{
    const Graph& graph = matrix_.graph;
    Matrix<T>& coarse = *coarseMatrix_;
    std::fill(coarse.upper.begin(), coarse.upper.end(), 0);
    std::fill(coarse.lower.begin(), coarse.lower.end(), 0);
    restrict(matrix_.diagonal);
    coarse.diagonal = coarseSource_;

    for (int f = 0; f < graph.nFaces(); ++f)
    {
        const int g = aggregates_->faceOf[f];
        if (g < 0)
        {
            coarse.diagonal[aggregates_->cellOf[graph.owner[f]]] -=
                uniform<T>(matrix_.upper[f] + matrix_.lower[f]);
            continue;
        }
        const bool reversed = aggregates_->reverses(graph, f);
        coarse.upper[g] += reversed ? matrix_.lower[f] : matrix_.upper[f];
        coarse.lower[g] += reversed ? matrix_.upper[f] : matrix_.lower[f];
    }
}


template<class T>
void Multigrid<T>::restrict(const Field& residual)
{
    std::fill(coarseSource_.begin(), coarseSource_.end(), T());
    for (int i = 0; i < matrix_.graph.nCells; ++i)
    {
        coarseSource_[aggregates_->cellOf[i]] += residual[i];
    }
}


template<class T>
void Multigrid<T>::prolong(Field& x) const
{
    for (int i = 0; i < matrix_.graph.nCells; ++i)
    {
        x[i] = coarseSolution_[aggregates_->cellOf[i]];
    }
}


template<class T>
void Multigrid<T>::vCycle(const Field& source, Field& x)
{
    if (end_)
    {
        end_(source, x);
        return;
    }
    if (!coarser_)
    {
        matrix_.solve(source, x, 4);
        return;
    }
    restrict(source);
    coarser_->vCycle(coarseSource_, coarseSolution_);
    prolong(x);
    matrix_.smooth(source, x);
}


template<class T>
void Multigrid<T>::kCycle(const Field& source, Field& x)
{
    if (!coarser_)
    {
        matrix_.solve(source, x, 4);
        return;
    }
    restrict(source);

    // Two steps on every level would visit the small ones too often
    coarser_->solve(coarseSource_, coarseSolution_, 0, depth_ < 3 ? 2 : 1);
    prolong(x);
    matrix_.smooth(source, x);
}


template<class T>
void Multigrid<T>::solve
(
    Field& source,
    Field& x,
    const double reduction,
    const int maxSteps
)
{
    const Graph& graph = matrix_.graph;
    const double target = reduction > 0 ? reduction*reduction*graph.innerProduct(source, source) : 0;
    std::fill(x.begin(), x.end(), 0);
    for (Field* work : {&direction_, &lastDirection_, &lastImage_})
    {
        work->resize(graph.size());
    }

    // Flexible conjugate gradients, because the cycle is not linear
    double lastNorm = 0;
    for (int step = 0; step < maxSteps; ++step)
    {
        kCycle(source, direction_);
        matrix_.multiply(direction_, image_);
        if (step > 0)
        {
            const double overlap = graph.innerProduct(direction_, lastImage_)/lastNorm;
            for (int i = 0; i < graph.nCells; ++i)
            {
                direction_[i] -= overlap*lastDirection_[i];
                image_[i] -= overlap*lastImage_[i];
            }
        }
        lastNorm = graph.innerProduct(direction_, image_);
        if (!(lastNorm > 0))
        {
            return;
        }
        const double length = graph.innerProduct(direction_, source)/lastNorm;
        for (int i = 0; i < graph.nCells; ++i)
        {
            x[i] += length*direction_[i];
            source[i] -= length*image_[i];
        }
        if (target > 0 && graph.innerProduct(source, source) < target)
        {
            return;
        }
        direction_.swap(lastDirection_);
        image_.swap(lastImage_);
    }
}

} // End namespace duct

#endif
