// SPDX-License-Identifier: GPL-3.0-or-later

#include "../numerics/Parallel.H"

#include "IPstream.H"
#include "OPstream.H"
#include "PstreamReduceOps.H"
#include "scalarList.H"

using Foam::UPstream;

bool duct::isMaster()
{
    return UPstream::master();
}


int duct::thisRank()
{
    return UPstream::myProcNo();
}


int duct::rankCount()
{
    return UPstream::nProcs();
}


double duct::globalSum(const double value)
{
    return UPstream::parRun() ? Foam::returnReduce(value, Foam::sumOp<double>()) : value;
}


double duct::globalMax(const double value)
{
    return UPstream::parRun() ? Foam::returnReduce(value, Foam::maxOp<double>()) : value;
}


void duct::globalSum(std::vector<double>& values)
{
    for (double& value : values)
    {
        value = globalSum(value);
    }
}


void duct::swapWithRanks
(
    const std::vector<Link>& links,
    const void* sent,
    void* received,
    const std::size_t itemBytes
)
{
    const Foam::label earlier = UPstream::nRequests();
    const auto mode = UPstream::commsTypes::nonBlocking;
    for (const Link& link : links)
    {
        const std::size_t start = link.start*itemBytes, bytes = link.size*itemBytes;
        Foam::UIPstream::read(mode, link.rank, static_cast<char*>(received) + start, bytes, link.tag);
        Foam::UOPstream::write(mode, link.rank, static_cast<const char*>(sent) + start, bytes, link.tag);
    }
    UPstream::waitRequests(earlier);
}
