// SPDX-License-Identifier: GPL-3.0-or-later

#include "Checksums.H"

#include "fileOperation.H"
#include "OSspecific.H"
#include "SHA1.H"
#include "Time.H"

#include <cstdio>
#include <fstream>
#include <vector>

using namespace Foam;

namespace
{

//- A line as sha1sum writes it for each file in the folder and below it
std::string linesOf(const fileName& folder, const std::string& prefix)
{
    std::string lines;
    std::vector<char> block(1 << 16);
    for (const fileName& name : readDir(folder, fileName::FILE, false))
    {
        SHA1 sum;
        std::ifstream file(folder/name, std::ios::binary);
        while (file.read(block.data(), block.size()).gcount() > 0)
        {
            sum.append(block.data(), file.gcount());
        }
        lines += sum.digest().str() + "  " + prefix + name.c_str() + '\n';
    }
    for (const fileName& name : readDir(folder, fileName::DIRECTORY, false))
    {
        lines += linesOf(folder/name, prefix + name.c_str() + '/');
    }
    return lines;
}

} // End anonymous namespace


duct::Checksums::Checksums(const Time& time)
{
    for (const std::string folder : {"0", "constant"})
    {
        inputs_ += Pstream::master() ? linesOf(time.globalPath()/fileName(folder), "../" + folder + '/') : "";
    }
}


bool duct::Checksums::write(const regIOobject& field) const
{
    // Collated files are written by a thread, into one folder for all ranks
    fileHandler().flush();
    const fileName folder = fileHandler().objectPath(field, field.type()).path();
    if (!Pstream::master() && folder != field.time().timePath())
    {
        return true;
    }

    const fileName whole = folder/"whole", draft = folder/"whole.part";
    std::remove(whole.c_str());
    std::remove(draft.c_str());
    const std::string fields = linesOf(folder, "");
    std::ofstream file(draft);
    // OpenFOAM's tools read the first word of every file here. A digest such as 12e456... would overflow.
    file << "Checksums\n" << fields << inputs_;
    file.close();
    return file && std::rename(draft.c_str(), whole.c_str()) == 0;
}
