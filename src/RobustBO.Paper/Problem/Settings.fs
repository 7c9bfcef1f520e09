namespace RobustBO.Paper

open RobustBO.Numerics

type Coupling =
    | Separate = 0
    | Coupled = 1
    | Learned = 2

type Sampling =
    | Common = 0
    | Select = 1
    | Each = 2
    | Random = 3
    | Value = 4

[<RequireQualifiedAccess>]
type Search =
    | Candidates
    | Continuous
    | Boundary

/// How functions are modelled.
[<NoComparison>]
type Modelling =
    {
        Coupling: Coupling
        /// The likeliest of these is chosen for each function.
        Families: Family[]
        Warps: bool
        LengthPrior: bool
        /// Whether variances allow for the errors in the fitted parameters.
        Inflation: bool
        /// Relative to each output's variance.
        Nugget: float
    }

/// The effort of the searches, in each step.
type Effort =
    {
        /// Fixed candidates for each dimension of x, and of u.
        Candidates: int
        /// Quasi-random designs that cover the box.
        GlobalPoints: int
        /// Local searches from fresh starts, beside those from remembered optima.
        Starts: int
        /// Evaluations of the models in one local search.
        LocalEvaluations: int
    }

/// A problem and a variant, as the core sees them. Inputs are scaled to the unit box, and the objective is minimised.
/// Function 0 is the objective, and function p + 1 is constraint p.
[<NoEquality; NoComparison>]
type Settings =
    {
        Designs: int
        Uncertain: int
        Constraints: int
        Alpha: float
        /// Turns a uniform point into a draw of U.
        Law: float[] -> float[]
        /// By function.
        Costs: float[]
        /// Whether a step must evaluate a constraint, because the budget counts those.
        CountsConstraints: bool
        Modelling: Modelling
        Sampling: Sampling
        Search: Search
        /// The control that ignores the search when it picks the next design.
        RandomDesigns: bool
        Effort: Effort
        Samples: int
        Trajectories: int
        Seed: int64
        Threads: int
    }

/// One function's value at (x, u); NaN when the evaluation failed.
[<NoComparison>]
type Observation = { Function: int; Point: float[]; Value: float }

/// One function to evaluate at (x, u).
[<NoComparison>]
type Query = { Function: int; Point: float[] }

module Settings =
    let random (settings: Settings) (purpose: string) (step: int) : RandomStream =
        RandomStream(settings.Seed, purpose, step)

    /// Quasi-random draws of U.
    let draws (settings: Settings) (random: RandomStream) (count: int) : float[][] =
        let sequence = Sobol(settings.Uncertain, random)
        Array.init (if settings.Uncertain = 0 then 1 else count) (sequence.Point >> settings.Law)

    /// The same as columns.
    let samples (settings: Settings) (purpose: string) (step: int) (count: int) : Matrix =
        draws settings (random settings purpose step) count |> Matrix.ofColumns settings.Uncertain

    /// Quasi-random designs.
    let designs (settings: Settings) (purpose: string) (step: int) (count: int) : float[][] =
        Array.init count (Sobol(settings.Designs, random settings purpose step)).Point
