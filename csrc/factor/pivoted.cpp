#include "pivoted.hpp"

#include <algorithm>
#include <cmath>
#include <malloc.h>

namespace {

// A choice is tried once the flops for each entry of the matrix, spent and foreseen, reach its
// price. That is several times what its analysis takes, so a trial that fails costs little.
struct Terms {
    double price;
    int systems_foreseen;    // with many, a short solve pays for a trial that it cannot use
    double worthwhile_share; // of the present choice's work
};
// Where METIS is affordable the factors fill most of the memory: it is taken sooner, and for less.
const Terms OF_MINIMUM_DEGREE = {3000, 2, 0.8}, OF_METIS = {20000, 5, 0.9};
const double PRICE_OF_SCALING = 100; // for each matrix
const int DENSE_ROW = 50;            // times the mean length, as MUMPS has it
// Stricter pivoting may add to the flops in proportion, and by this price for each entry.
const double STRICTEST_TOLERANCE = 0.1, GROWTH_FOR_CARE = 1.5, PRICE_OF_CARE = 100;
const int MOST_ATTEMPTS = 20;
const int ENTRIES_WORTH_TRIMMING = 100000;

bool has_dense_row(const Triplets &triplets)
{
    std::vector<int> lengths(triplets.size + 1);
    for (int k = 0; k < triplets.count; k++)
        lengths[triplets.rows[k]]++, lengths[triplets.columns[k]]++;
    double mean = 2.0 * triplets.count / triplets.size;
    return *std::max_element(lengths.begin(), lengths.end()) > DENSE_ROW * mean;
}

} // namespace

void Pivoted::stand_by(const double *entries)
{
    if (first_entries.empty() && !has_begun)
        first_entries.assign(entries, entries + triplets.count);
}

Pivoted::Record &Pivoted::record(Mumps::Choice choice)
{
    return records[choice.ordering - BY_MUMPS_AMF][choice.rescales];
}

double Pivoted::charged(double work, Mumps::Choice choice) const
{
    return work + choice.rescales * PRICE_OF_SCALING * triplets.count;
}

std::unique_ptr<Mumps> Pivoted::analysed(Mumps::Choice choice)
{
    const double *entries = first_entries.empty() ? latest_entries : first_entries.data();
    auto made = std::make_unique<Mumps>(triplets, entries, choice);
    double work = made->status() < 0 ? HUGE_VAL : made->predicted_work();
    for (Mumps::Choice alike : {Mumps::Choice{choice.ordering, false}, {choice.ordering, true}})
        if (!record(alike).count)
            record(alike).add(charged(work, alike));
    spent = 0;
    return made;
}

// Returns whether the rival has taken over. A matrix that has run out of space is worth any price,
// however cheap those before it were, but only for a choice that has never factorised. So in the
// end one gets enough space.
bool Pivoted::try_rival(Mumps::Choice choice, bool lacks_space)
{
    double work = std::max(record(mumps->choice).mean, lacks_space ? mumps->last_work() : 0);
    Terms terms = choice.ordering == BY_MUMPS_METIS ? OF_METIS : OF_MINIMUM_DEGREE;
    double outlook = spent + terms.systems_foreseen * work;
    bool is_affordable =
        lacks_space ? record(choice).count <= 1 : outlook > terms.price * triplets.count;
    double least = choice.ordering == BY_MUMPS_AMD ? least_work_of_amd : 0;
    auto may_win = [&] {
        return std::max(record(choice).mean, least) < terms.worthwhile_share * work;
    };
    if (!is_affordable || !may_win())
        return false;
    mumps->release_factors(); // they are spent, and the analysis would add to their memory
    auto rival = analysed(choice);
    bool wins = rival->status() >= 0 && may_win();
    if (wins)
        mumps.swap(rival);
    rival.reset();
    if (triplets.count > ENTRIES_WORTH_TRIMMING) {
        if (method() == BY_MUMPS_METIS) // memory is at its tightest, and another trial is unlikely
            first_entries = Reals();
        malloc_trim(0); // what an analysis frees stays resident, in holes too small for the factors
    }
    return wins;
}

// The work that delayed pivots add is put down first to the scaling, and then to the ordering.
void Pivoted::try_rivals(bool lacks_space)
{
    if (try_rival({method(), !mumps->choice.rescales}, lacks_space))
        return;
    for (enum method ordering : {BY_MUMPS_AMD, BY_MUMPS_METIS, BY_MUMPS_AMF}) {
        Mumps::Choice choice = {ordering, false};
        // AMF's ordering is much like AMD's, unless it is constrained.
        bool is_new = ordering == BY_MUMPS_METIS || mumps->is_constrained();
        if ((is_new || record(choice).count) && try_rival(choice, lacks_space) && lacks_space)
            return;
    }
}

bool Pivoted::begin(const double *entries)
{
    stand_by(entries);
    records = {};
    // AMF's time grows as the square of a row's length.
    mumps = analysed({has_dense_row(triplets) ? BY_MUMPS_AMD : BY_MUMPS_AMF, false});
    if (mumps->status() < 0)
        first_entries.clear(); // their zeros may be the cause
    return mumps->status() >= 0;
}

void Pivoted::take_more_care()
{
    if (!budget_of_care)
        budget_of_care = GROWTH_FOR_CARE * mumps->last_work() + PRICE_OF_CARE * triplets.count;
    if (can_afford_care)
        tolerance = std::min(std::sqrt(tolerance), STRICTEST_TOLERANCE);
}

int Pivoted::factor(const double *entries)
{
    latest_entries = entries;
    has_begun = has_begun || begin(entries);
    if (!has_begun)
        return mumps->status();
    for (int attempt = 1;; attempt++) {
        try_rivals(attempt > 1);
        int status = mumps->factor(entries, tolerance);
        double work = charged(std::max(mumps->last_work(), mumps->predicted_work()), mumps->choice);
        record(mumps->choice).add(work);
        spent += work;
        if (budget_of_care && mumps->last_work() > budget_of_care) {
            can_afford_care = false;
            tolerance = Mumps::LOOSEST_TOLERANCE;
        }
        if (!mumps->lacked_space() || attempt == MOST_ATTEMPTS)
            return status;
        mumps->enlarge();
    }
}
