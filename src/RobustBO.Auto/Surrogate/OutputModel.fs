namespace RobustBO.Auto

/// How one output is predicted from its latents. Each array has an entry for each point.
[<NoEquality; NoComparison>]
type OutputModel =
    {
        /// The output, given the values of its latents.
        Predict: float[][] -> float[]
        /// A constraint's values with their signs kept, and a slope where a search would find none. It is given the latents, the
        /// constraint as a function of the output, and its values.
        Sloped: float[][] -> (float[] -> float[]) -> float[] -> float[]
        /// What a call tells of latent k, as a share of what an exact value would. It is given k, each latent's mean and standard
        /// deviation at the call, and the probability that the call succeeds.
        Informs: int -> (int -> (float * float)[]) -> Lazy<float[]> -> float[]
        /// Whether the output is a continuous function of its latents, so that errors can be propagated by slopes.
        IsContinuous: bool
        /// What the user is told of latent k, given whether it scatters. Each follows the output's name.
        Warnings: int -> bool -> string list
    }

/// One Gaussian process behind an output, or behind its failures.
[<NoEquality; NoComparison>]
type Latent =
    {
        Series: Series
        Fit: Fit
        Encoding: Encoding
        Process: Process
        /// The model of which it is latent number `Part`.
        Model: OutputModel
        Part: int
        /// The errors of its forecasts in standard deviations, the oldest first.
        Errors: float[]
        /// The factor on its standard deviation.
        Inflation: float
        /// The coordinate of z that stands for its scatter, where that is part of the output.
        Scatter: int option
        /// A variance that is added to its own.
        Noise: float
        /// For a vector, the elements that share the process.
        Elements: Elements option
        /// For a vector, by formula: the directions in which its errors are shown.
        Directions: float[][][]
        /// The latent of a cheaper simulator that it rests on, and the factor ρ on that.
        Coarser: (Latent * float) option
    }

    member this.Warnings: string list = this.Model.Warnings this.Part this.Scatter.IsSome

/// What an output is recognised by and fitted to.
[<NoEquality; NoComparison>]
type OutputData =
    {
        Settings: Settings
        /// Each value, the least first, with the number of designs that gave it. Empty if plateaus are not sought.
        Repeats: (float * int)[]
        /// The values to model under a link, and those that are held out.
        Subset: Link -> TrainingSet * Series
        Previous: Fit[]
        /// The fit of one smooth function, and its log density if that is new.
        Baseline: Lazy<Fit * float option>
    }

/// A model, and for each of its latents the values, the fit, and any values that were held out.
type FittedOutput = OutputModel * (TrainingSet * Fit * Series option)[]

/// One habit of outputs. A new one is a file in Outputs, and an entry in `OutputKinds.all`.
[<NoEquality; NoComparison>]
type OutputKind =
    {
        /// None if the output does not have this habit.
        TryFit: OutputData -> FittedOutput option
        /// Of the stored forecasts of an output's latents, that of its value, if this kind has a rule for it.
        Forecast: Forecast[] -> Forecast option
    }
