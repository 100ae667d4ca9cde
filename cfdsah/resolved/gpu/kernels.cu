// The kernels of a step. source.py puts the sizes and the scheme's formulas in front, as macros in capitals.
// A field has a ghost plane of zeros at each wall, and no other ghosts. No sum depends on the threads' timing.

constexpr int PLANE = NX * NZ, WALLS = FIELDS - 3, COLUMNS = HEAT + 3 * WALLS;
constexpr long long FIELD = (NY + 2LL) * PLANE;

// What a batch of steps keeps between them. march.py has the same record.
struct Book {
    double span, clock, dt, planned, taken;
    double drives[FIELDS], targets[FIELDS], held[FIELDS], before[FIELDS], offsets[FIELDS];
    double tally[1 + 2 * WALLS];
    float step, pace[FIELDS];  // dt and the drives. With no step left to take, the kernels do nothing.
};

struct alignas(16) Weights {
    float air[MOMENTUM_WEIGHTS], heat[HEAT_WEIGHTS];
};

struct alignas(16) Sizes {
    float inverse[4];
};

struct Cell {
    int k, i, n, ahead, behind, left, right;

    __device__ Cell(int j, int place) : k(place / NX), i(place % NX), n((j + 1) * PLANE + place) {
        ahead = i == NX - 1 ? 1 - NX : 1;
        behind = i == 0 ? NX - 1 : -1;
        left = k == NZ - 1 ? NX - PLANE : NX;
        right = k == 0 ? PLANE - NX : -NX;
    }

    // A field's value so many cells away in x, y and z.
    __device__ float operator()(const float* field, int x, int y, int z) const {
        const int beside = n + (x > 0 ? ahead : x < 0 ? behind : 0) + (z > 0 ? left : z < 0 ? right : 0);
        return (field + beside)[y * PLANE];
    }
};

// Over each run of so many threads of a warp, all of which must call it.
template <int RUN, class Number>
__device__ Number joined(Number value, bool by_largest = false) {
#pragma unroll
    for (int apart = RUN / 2; apart > 0; apart /= 2) {
        const Number other = __shfl_xor_sync(~0u, value, apart);
        value = by_largest ? (other > value ? other : value) : value + other;
    }
    return value;
}

extern "C" __global__ void __launch_bounds__(STAGE_BLOCK, RESIDENT) advance(
    const float* old, const float* __restrict__ now, float* next, const float* __restrict__ p, float share,
    const Weights* __restrict__ all_weights, const int* __restrict__ kinds, const float* __restrict__ table,
    const Book* __restrict__ book
) {
    const int place = blockIdx.x * STAGE_BLOCK + threadIdx.x;
    const float dt = share * book->step;
    if (place >= PLANE || !(dt > 0)) return;
    const float* drives = book->pace;
#pragma unroll
    for (int layer = 0; layer < DEPTH; layer++) {
        const int j = blockIdx.y * DEPTH + layer;
        if (j >= NY) return;
        const Cell cell(j, place);
        const Weights weights = all_weights[j];
        const int kind = kinds[j * NZ + cell.k];
        const float* row = table + (long long)kind * TERMS * ROW + cell.i % PERIOD;
        float terms[TERMS];
#pragma unroll
        for (int term = 0; term < TERMS; term++) terms[term] = kind == PLAIN ? 0.f : row[term * ROW];
        const float state[FIELDS] = NEW_STATE;
#pragma unroll
        for (int field = 0; field < FIELDS; field++) (next + field * FIELD)[cell.n] = state[field];
    }
}

extern "C" __global__ void divergence(
    const float* __restrict__ now, float* __restrict__ potential, const Sizes* __restrict__ all_sizes,
    const Book* __restrict__ book
) {
    if (!(book->step > 0)) return;
    const Sizes sizes = all_sizes[blockIdx.y];
#pragma unroll
    for (int turn = 0; turn < TURNS; turn++) {
        const int place = (blockIdx.x * TURNS + turn) * BLOCK + threadIdx.x;
        const Cell cell(blockIdx.y, place);
        if (place < PLANE) potential[cell.n] = OUTFLOW;
    }
}

// Thomas's algorithm, with a thread for each real number of a plane. Loads run ahead of the recurrence.
extern "C" __global__ void __launch_bounds__(2 * WARP, 1) eliminate(
    float* __restrict__ spectrum, const float* __restrict__ pivots, const float* __restrict__ below,
    const float* __restrict__ above, const Book* __restrict__ book
) {
    constexpr long long MODES = NZ * (NX / 2 + 1);
    const int place = blockIdx.x * blockDim.x + threadIdx.x;
    if (place >= 2 * MODES || !(book->step > 0)) return;
    float* column = spectrum + place;
    pivots += place / 2;
    float last = 0, own[AHEAD], pivot[AHEAD], weight[AHEAD];
    for (int first = 0; first < NY; first += AHEAD) {
#pragma unroll
        for (int m = 0; m < AHEAD; m++) {
            const int j = first + m < NY ? first + m : NY - 1;
            own[m] = column[2 * MODES * j], pivot[m] = pivots[MODES * j], weight[m] = below[j];
        }
#pragma unroll
        for (int m = 0; m < AHEAD; m++) {
            if (first + m >= NY) break;
            column[2 * MODES * (first + m)] = last = (own[m] * (1.f / PLANE) - weight[m] * last) * pivot[m];
        }
    }
    for (int first = NY - 2; first >= 0; first -= AHEAD) {
#pragma unroll
        for (int m = 0; m < AHEAD; m++) {
            const int j = first - m > 0 ? first - m : 0;
            own[m] = column[2 * MODES * j], weight[m] = above[j] * pivots[MODES * j];
        }
#pragma unroll
        for (int m = 0; m < AHEAD; m++) {
            if (first - m < 0) break;
            column[2 * MODES * (first - m)] = last = own[m] - weight[m] * last;
        }
    }
}

// Corrects the velocity and the pressure. If MEASURES, each warp also leaves its part of its plane's sums.
template <bool MEASURES>
__device__ void project(
    float* __restrict__ now, float* __restrict__ p, const float* __restrict__ potential, float per_time,
    const Sizes sizes, const float* __restrict__ thermometers, float* __restrict__ parts
) {
    float sums[COLUMNS] = {};
#pragma unroll
    for (int turn = 0; turn < TURNS; turn++) {
        const int place = (blockIdx.x * TURNS + turn) * BLOCK + threadIdx.x;
        if (place >= PLANE) break;
        const Cell cell(blockIdx.y, place);
        const float velocity[3] = LESS_GRADIENT, pressure = p[cell.n] + per_time * potential[cell.n];
        if (MEASURES) {
            sums[ALONG] += velocity[0], sums[ACROSS] += velocity[2];
            sums[CROSSING] = fmaxf(sums[CROSSING], SQUARED_CROSSING);
#pragma unroll
            for (int wall = 0; wall < WALLS; wall++) {
                const float* theta = now + (3 + wall) * FIELD;
                sums[HEAT + 2 * wall] += theta[cell.n];
                sums[HEAT + 2 * wall + 1] += velocity[0] * 0.5f * (theta[cell.n] + cell(theta, -1, 0, 0));
                if (wall < THERMOMETERS) {
                    sums[HEAT + 2 * WALLS + wall] += theta[cell.n] * (thermometers + wall * FIELD)[cell.n];
                }
            }
        }
#pragma unroll
        for (int field = 0; field < 3; field++) (now + field * FIELD)[cell.n] = velocity[field];
        p[cell.n] = pressure;
    }
    if (!MEASURES) return;
    parts += (long long)blockIdx.y * COLUMNS * PARTS + (blockIdx.x * BLOCK + threadIdx.x) / WARP;
#pragma unroll
    for (int column = 0; column < COLUMNS; column++) {
        const float part = joined<WARP>(sums[column], column == CROSSING);
        if (threadIdx.x % WARP == 0) parts[column * PARTS] = part;
    }
}

extern "C" __global__ void correct(
    float* now, float* p, const float* potential, float share, const Sizes* sizes, const Book* book
) {
    if (!(book->step > 0)) return;
    project<false>(now, p, potential, 1 / (share * book->step), sizes[blockIdx.y], nullptr, nullptr);
}

extern "C" __global__ void correct_and_measure(
    float* now, float* p, const float* potential, const Sizes* sizes, const float* thermometers, float* parts,
    const Book* book
) {
    if (!(book->step > 0)) return;
    project<true>(now, p, potential, 1 / book->step, sizes[blockIdx.y], thermometers, parts);
}

// A warp for each column of each plane's sums.
extern "C" __global__ void gather(const float* __restrict__ parts, double* __restrict__ sums) {
    const int place = blockIdx.y * COLUMNS + blockIdx.x;
    const bool by_largest = blockIdx.x == CROSSING;
    double sum = 0;
#pragma unroll 8
    for (int index = threadIdx.x; index < PARTS; index += WARP) {
        const double part = parts[(long long)place * PARTS + index];
        sum = by_largest ? fmax(sum, part) : sum + part;
    }
    sum = joined<WARP>(sum, by_largest);
    if (threadIdx.x == 0) sums[place] = by_largest ? sqrt(sum) : sum;
}

// One warp does what March.advance and Flow.step do between two steps.
extern "C" __global__ void control(
    const double* __restrict__ sums, const double* __restrict__ heights, const double* __restrict__ spreading,
    Book* __restrict__ stored
) {
    Book book = *stored;
    double whole[COLUMNS] = {};
#pragma unroll 2
    for (int j = threadIdx.x; j < NY; j += WARP) {
#pragma unroll
        for (int column = 0; column < COLUMNS; column++) {
            const double sum = sums[j * COLUMNS + column];
            if (column == CROSSING) {
                const double crossing = sum * (1 / COURANT), diffusing = spreading[j] * (1 / DIFFUSION);
                whole[column] = fmax(whole[column], crossing * crossing + diffusing * diffusing);
            } else {
                whole[column] += column < HEAT + 2 * WALLS ? sum * heights[j] * (1.0 / PLANE) : sum;
            }
        }
    }
#pragma unroll
    for (int column = 0; column < COLUMNS; column++) whole[column] = joined<WARP>(whole[column], column == CROSSING);
    if (threadIdx.x != 0 || book.planned == 0) return;

    const bool has_stepped = book.step > 0;
    if (has_stepped) {
        const double share = book.dt / book.span;
        book.tally[0] += share * book.drives[0];
#pragma unroll
        for (int wall = 0; wall < WALLS; wall++) {
            const double rise = book.drives[3 + wall], bulk = whole[HEAT + 2 * wall + 1] / whole[ALONG];
            book.tally[1 + 2 * wall] += share * rise;
            book.tally[2 + 2 * wall] += share * (whole[HEAT + 2 * WALLS + wall] + rise * book.offsets[wall] - bulk);
        }
        book.clock += book.dt, book.taken += 1;
    }
#pragma unroll
    for (int field = 0; field < FIELDS; field++) {
        const double after = whole[field >= 3 ? HEAT + 2 * (field - 3) : field == 0 ? ALONG : ACROSS];
        if (has_stepped) {
            const double surplus = (after - book.before[field] + RETURN * (after - book.targets[field])) / book.dt;
            book.drives[field] += (field < 3 ? -surplus : surplus) * book.held[field];
        }
        book.before[field] = after, book.pace[field] = book.drives[field];
    }
    // A NaN is never the largest, but it spoils the sums, and so the step.
    const double left = book.span - book.clock, rate = sqrt(whole[CROSSING]) + 0 * whole[ALONG];
    book.planned = has_stepped && book.planned == 1 ? 0 : ceil(left * rate);
    book.step = book.dt = book.planned > 0 ? left / book.planned : 0;
    *stored = book;
}

// Adds a snapshot to the means. A team of threads takes the copies of one cell of the module.
extern "C" __global__ void add_to_means(
    const float* __restrict__ now, const float* __restrict__ p, float* __restrict__ means, int is_afresh
) {
    constexpr int ALONG_BOX = NX / PERIOD, COPIES = ALONG_BOX * (NZ / ACROSS_MODULE), MODULE = PLANE / COPIES;
    const int thread = blockIdx.x * BLOCK + threadIdx.x, own = thread / TEAM;
    float sums[MOMENTS] = {};
    for (int copy = thread % TEAM; own < MODULE && copy < COPIES; copy += TEAM) {
        const int k = copy / ALONG_BOX * ACROSS_MODULE + own / PERIOD, i = copy % ALONG_BOX * PERIOD + own % PERIOD;
        const Cell cell(blockIdx.y, k * NX + i);
        const float snapshot[MOMENTS] = SNAPSHOT;
#pragma unroll
        for (int moment = 0; moment < MOMENTS; moment++) sums[moment] += snapshot[moment];
    }
#pragma unroll
    for (int moment = 0; moment < MOMENTS; moment++) {
        const float mean = joined<TEAM>(sums[moment]) * (1.f / COPIES);
        const long long place = ((long long)moment * NY + blockIdx.y) * MODULE + own;
        if (own < MODULE && thread % TEAM == 0) means[place] = is_afresh ? mean : means[place] + mean;
    }
}
