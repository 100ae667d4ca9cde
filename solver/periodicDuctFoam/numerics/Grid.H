// A finite-volume mesh as flat arrays, and the Gauss gradient on it.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Grid_H
#define duct_Grid_H

#include "Graph.H"

namespace duct
{

struct Face
{
    //- Area vector, from owner to neighbour
    Vec S;

    //- From each cell's centre to the face's; across a cyclic pair, the short way
    Vec fromOwner, fromNeighbour;

    //- The owner's share in linear interpolation
    double weight;

    //- |S|/(n.d), as in OpenFOAM's corrected scheme
    double conductance;

    Face(const Vec& S, const Vec& fromOwner, const Vec& fromNeighbour);

    Vec d() const
    {
        return fromOwner - fromNeighbour;
    }

    //- The part of S that the difference between the two cells does not cover
    Vec nonOrthogonal() const
    {
        return S - conductance*d();
    }

    template<class T>
    T interpolate(const T& atOwner, const T& atNeighbour) const
    {
        return weight*atOwner + (1 - weight)*atNeighbour;
    }
};


//- Only a solid has a back
enum class Side { absorber, wall, symmetry, inlet, outlet, back };

struct BoundaryFace
{
    int cell;
    Side side;
    Vec S, fromOwner;

    //- From the cell's centre, along the normal
    double distance;

    double area() const { return mag(S); }
    Vec normal() const { return (1/area())*S; }
    double conductance() const { return area()/distance; }
    bool isWall() const { return side == Side::absorber || side == Side::wall; }
};


struct Grid
:
    Graph
{
    std::vector<Face> faces;
    std::vector<BoundaryFace> boundary;
    Vectors centre;
    Scalars volume, wallDistance;

    //- For each face, the round of coarsening that removes it; 0 for none
    Labels removal;

    //- Gauss linear. change(b) is the value on boundary face b less that in its
    //  cell. The field rises by slope*x on top of its values.
    template<class T, class Gradient, class Change>
    void gradient
    (
        const std::vector<T>& field,
        const Change& change,
        std::vector<Gradient>& result,
        const T slope = T()
    ) const
    {
        result.assign(size(), Gradient());
        for (int f = 0; f < nFaces(); ++f)
        {
            const int o = owner[f], n = neighbour[f];
            const Face& face = faces[f];
            const T difference = field[n] - field[o] + face.d().x*slope;
            result[o] += outer((1 - face.weight)*difference, face.S);
            result[n] += outer(face.weight*difference, face.S);
        }
        for (const BoundaryFace& b : boundary)
        {
            result[b.cell] += outer(change(b), b.S);
        }
        for (int i = 0; i < nCells; ++i)
        {
            result[i] = (1/volume[i])*result[i];
        }
        updateGhosts(result);
    }
};


//- A grid with every second layer of cells merged into its neighbour
struct CoarseGrid
:
    Grid
{
    //- For each cell of the finer grid, the cell that holds it
    Labels cellOf;

    explicit CoarseGrid(const Grid& fine);
};

} // End namespace duct

#endif
