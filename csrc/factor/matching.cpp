// The largest product of entries, by shortest augmenting paths (Duff and Koster, 2001).
#include "matching.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

namespace {

const int VISITS = 10; // to each entry, on average

class Matching {
public:
    explicit Matching(const Matrix &matrix)
        : mates(matrix.size, SINGLE), starts(matrix.size + 2), nodes(matrix.size)
    {
        auto each_link = [&](auto take) {
            matrix.each_entry([&](int i, int j, double value) {
                if (std::isnormal(value) && matrix.is_constraint(i) != matrix.is_constraint(j))
                    matrix.is_constraint(i) ? take(i, j, value) : take(j, i, value);
            });
        };
        each_link([&](int constraint, int, double) { starts[constraint + 2]++; });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        links.resize(starts.back());
        each_link([&](int constraint, int variable, double value) {
            links[starts[constraint + 1]++] = {-std::log(std::abs(value)), variable};
        });
        visits_left = VISITS * int64_t(links.size());
    }

    // Match a single constraint, if need be by moving others to their next best variables.
    void add(int root)
    {
        reached.clear(), frontier = {};
        int end = SINGLE;
        for (extend(root, 0); end == SINGLE && !frontier.empty();) {
            auto [distance, is_taken, variable] = frontier.top();
            frontier.pop();
            if (nodes[variable].is_settled)
                continue;
            nodes[variable].is_settled = true;
            if (!is_taken)
                end = variable;
            else if (visits_left > 0)
                extend(mates[variable], distance - nodes[variable].cost + nodes[variable].price);
        }
        if (end != SINGLE) // otherwise what was reached is a dead end, and stays settled
            augment(end);
    }

    std::vector<int> mates;

private:
    void extend(int constraint, double base)
    {
        visits_left -= starts[constraint + 1] - starts[constraint];
        for (int k = starts[constraint]; k < starts[constraint + 1]; k++) {
            auto [cost, variable] = links[k];
            Node &node = nodes[variable];
            double distance = base + cost - node.price;
            if (node.is_settled || distance >= node.distance)
                continue;
            if (node.distance == HUGE_VAL)
                reached.push_back(variable);
            node.distance = distance, node.from = constraint, node.cost_from = cost;
            frontier.emplace(distance, mates[variable] != SINGLE, variable);
        }
    }

    void augment(int end)
    {
        double length = nodes[end].distance;
        for (int variable : reached) {
            Node &node = nodes[variable];
            node.price += node.is_settled ? node.distance - length : 0;
            node.distance = HUGE_VAL, node.is_settled = false;
        }
        for (int variable = end; variable != SINGLE;) {
            Node &node = nodes[variable];
            mates[variable] = node.from, node.cost = node.cost_from;
            std::swap(variable, mates[node.from]);
        }
    }

    struct Link {
        double cost;
        int variable;
    };
    // A variable. No constraint has a link whose cost less its price is below that to its mate.
    struct Node {
        double price = 0, cost = 0; // of the link to its mate
        double distance = HUGE_VAL, cost_from = 0;
        int from = SINGLE;
        bool is_settled = false;
    };
    using Candidate = std::tuple<double, bool, int>;

    std::vector<int> starts, reached;
    std::vector<Link> links;
    std::vector<Node> nodes;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier;
    int64_t visits_left;
};

} // namespace

std::vector<int> match(const Matrix &matrix)
{
    // The model's own order keeps the paths short, as it tends to follow time or space.
    std::vector<int> places(matrix.size);
    for (int j = 0; j < matrix.size; j++)
        places[matrix.order[j]] = j;
    Matching matching(matrix);
    for (int64_t row = matrix.first_constraint; row < matrix.size; row++)
        matching.add(places[row]);
    return std::move(matching.mates);
}
