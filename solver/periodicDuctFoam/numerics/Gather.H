// Brings a list that is spread over the ranks to the master, and deals it out again.
// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef duct_Gather_H
#define duct_Gather_H

#include "Parallel.H"

#include <algorithm>

namespace duct
{

class Gather
{
    //- This rank's items
    const int own_;

    //- The items that it swaps: the master those of all others, and they their own
    int swapped_ = 0;

    std::vector<Link> links_;

public:

    explicit Gather(const int own)
    :
        own_(own)
    {
        std::vector<double> counts(rankCount(), 0);
        counts[thisRank()] = own;
        globalSum(counts);

        const int tag = 1;
        for (int rank = 1; rank < rankCount(); ++rank)
        {
            const int count = int(counts[rank]);
            if (count > 0 && (isMaster() || rank == thisRank()))
            {
                links_.push_back({isMaster() ? rank : 0, tag, swapped_, count});
                swapped_ += count;
            }
        }
    }

    const std::vector<Link>& links() const
    {
        return links_;
    }

    //- On the master, its own items and then those of each other rank; elsewhere, nothing
    template<class T>
    std::vector<T> toMaster(std::vector<T> items) const
    {
        std::vector<T> received(swapped_);
        const std::vector<T> sent(isMaster() ? received : items);
        swapWithRanks(links_, sent.data(), received.data(), sizeof(T));
        items.insert(items.end(), received.begin(), received.end());
        return isMaster() ? items : std::vector<T>();
    }

    //- The reverse
    template<class T>
    std::vector<T> fromMaster(std::vector<T> items) const
    {
        std::vector<T> sent(swapped_), received(swapped_);
        if (isMaster())
        {
            std::copy(items.begin() + own_, items.end(), sent.begin());
            items.resize(own_);
        }
        swapWithRanks(links_, sent.data(), received.data(), sizeof(T));
        return isMaster() ? items : received;
    }
};

} // End namespace duct

#endif
