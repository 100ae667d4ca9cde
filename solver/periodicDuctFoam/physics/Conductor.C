// SPDX-License-Identifier: GPL-3.0-or-later

#include "Conductor.H"

#include <algorithm>

namespace duct
{
namespace
{

//- The x at which each row of faces begins
Scalars rowStarts(const std::vector<Contact>& contacts, const double slack)
{
    Scalars starts;
    for (const Contact& contact : contacts)
    {
        starts.push_back(contact.centre.x - slack);
    }
    std::sort(starts.begin(), starts.end());
    const auto same = [slack](double a, double b) { return b - a < slack; };
    starts.erase(std::unique(starts.begin(), starts.end(), same), starts.end());
    return starts;
}

} // End anonymous namespace


Conductor::Conductor(const Duct& duct, const std::vector<Contact>& contacts, const bool ribbed)
:
    contacts_(contacts),
    above_(contacts.size(), 0)
{
    for (const Contact& contact : contacts)
    {
        contactConductance.push_back(mag(contact.S)/contact.distance);
    }
    if (duct.periodic() || contacts.empty())
    {
        return;
    }

    const Scalars starts =
        ribbed ? Scalars(duct.stations.begin(), duct.stations.end() - 1) : rowStarts(contacts, 1e-6*duct.height);
    network.nCells = starts.size();

    Scalars area(starts.size(), 0), moment(area);
    double heatedArea = 0;
    for (const Contact& contact : contacts)
    {
        const int node = std::upper_bound(starts.begin() + 1, starts.end(), contact.centre.x) - starts.begin() - 1;
        nodeOf.push_back(node);
        area[node] += mag(contact.S);
        moment[node] += mag(contact.S)*contact.centre.x;
        heatedArea += mag(contact.S);
    }

    const double length = duct.stations.back() - duct.stations.front();
    const double slope = duct.nu/duct.prandtl*heatedArea/(duct.velocity*duct.flowArea*length);
    for (std::size_t c = 0; c < contacts.size(); ++c)
    {
        above_[c] = slope*(contacts[c].centre.x - moment[nodeOf[c]]/area[nodeOf[c]]);
    }
}


void Conductor::balance
(
    const Scalars& nodes,
    const Scalars& air,
    const Drive& drive,
    Scalars& flux,
    Scalars& gain
)
{
    flux.resize(contacts_.size());
    gain.assign(nodes.size(), 0);
    for (std::size_t c = 0; c < contacts_.size(); ++c)
    {
        const Contact& contact = contacts_[c];
        const double area = mag(contact.S), wall = nodes.empty() ? 0 : nodes[nodeOf[c]] + drive.flux*above_[c];
        flux[c] = (wall - air[c])/contact.distance + drive.slope*contact.S.x/area;
        if (!nodes.empty())
        {
            gain[nodeOf[c]] += area*(drive.flux - flux[c]);
        }
    }
}

} // End namespace duct
