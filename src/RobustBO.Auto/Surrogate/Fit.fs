namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// The model chosen for one series: all that a later step needs to rebuild it, or to refit it cheaply.
[<NoComparison>]
type Fit =
    {
        Column: int
        Role: Role
        /// Whether positive inputs are taken in their logarithms.
        Logs: bool
        Warp: Warp
        Shape: Shape
        /// The number of values at the last fit, and when the choices above were last made.
        Size: int
        ChosenAt: int
        /// The calls whose values the others contradict. They are left out.
        Suspects: int[]
        /// For the classifier of a jump, the calls beyond it.
        Beyond: int[]
    }

/// A series, and where its calls were made.
[<NoEquality; NoComparison>]
type TrainingSet = { Series: Series; Region: Region; Calls: Call[] }

module Fit =
    /// The choices are made again when the values have grown by this factor, or after a surprise.
    [<Literal>]
    let private Growth = 1.15

    /// The error, in standard deviations, of a value that is a surprise.
    [<Literal>]
    let private Surprise = 4.0

    /// The log odds against scatter. A smooth function with few values can pass for noise.
    [<Literal>]
    let private ScatterPenalty = 2.0

    /// The log odds against the Gaussian kernel, for each value past the first 25 and past six for each input. It gives the
    /// smallest variances between the values, so it is chosen only when it is clearly likelier.
    [<Literal>]
    let private SmoothnessPenalty = 0.25

    /// A Gaussian kernel with a length under this share of what z covers is often a kinked function in disguise, and is far too sure of
    /// itself between the values. It must gain that much in log-likelihood for each value.
    [<Literal>]
    let private ShortLength = 0.8

    [<Literal>]
    let private ShortPenalty = 0.6

    /// Up to this many values, every scale is tried with the Gaussian kernel too: a polynomial shows under that pair alone.
    [<Literal>]
    let private Few = 60

    /// Evaluations of the likelihood from a fresh start, beside one for each parameter, and from the last estimate.
    [<Literal>]
    let private Cold = 28

    [<Literal>]
    let private Warm = 6

    /// The elements of a vector that its kernel is fitted to.
    [<Literal>]
    let private Sampled = 12

    /// Those among that many, at even steps.
    let sampled (size: int) : int[] =
        let count = min Sampled size
        Array.init count (fun k -> (2 * k + 1) * size / (2 * count))

    let private siblings (training: TrainingSet) : Series[] =
        sampled training.Series.Elements.Length
        |> Array.map (Array.get training.Series.Elements >> Series.ofElement training.Calls training.Series)
        |> Array.filter (Series.isConstant >> not)

    /// The shape that a fresh start leads to, and its log density less the odds against any scatter.
    let refine (data: Data) (start: Shape) : Shape * float =
        let shape, density = Likelihood.climb (Cold + start.Theta.Length) data start
        shape, density - (if Process.scatter data shape > 0.0 then ScatterPenalty else 0.0)

    let private sites (training: TrainingSet) (logs: bool) : Matrix =
        training.Series.Calls |> Array.map (fun i -> training.Calls[i].Inputs) |> Region.scale training.Region logs

    let data (training: TrainingSet) (logs: bool, warp: Warp) : Data =
        let encoding = Series.encoding warp training.Series
        let values, sides = training.Series.Values |> Array.map training.Series.Link.Reading |> Array.unzip

        { Sites = sites training logs
          Values = Array.map (Encoding.encode encoding) values
          Sides = sides
          Siblings = siblings training |> Array.map (fun own -> Array.map (Encoding.encode (Series.encoding warp own)) own.Values)
          Known = None }

    let private hasScatter (training: TrainingSet) (fit: Fit) : bool =
        fit.Shape.Theta.Length > training.Region.Lows.Length + 1

    /// The fit after that many evaluations of the likelihood, and the log density of the outputs themselves under it.
    let private climb (evaluations: int) (training: TrainingSet) (fit: Fit) : Fit * float =
        let series, data = training.Series, data training (fit.Logs, fit.Warp)
        let shape, density = Likelihood.climb evaluations data fit.Shape

        let jacobian (own: Series) =
            let encoding = Series.encoding fit.Warp own

            (own.Values, data.Sides)
            ||> Array.map2 (fun value side -> if side = 0.0 then Encoding.logSlope encoding value else 0.0)
            |> Array.sum

        let penalty =
            Warp.penalty series.Values fit.Warp
            + (if hasScatter training fit then ScatterPenalty else 0.0)
            + (if shape.Family.IsGaussian then
                   SmoothnessPenalty * float (max 0 (series.Values.Length - max 25 (6 * Process.dimension data)))
               else
                   0.0)

        let total = density + Array.averageBy jacobian (Array.append [| series |] (siblings training)) - penalty
        { fit with Shape = shape; Size = series.Values.Length }, (if Double.IsFinite total then total else -infinity)

    let admits (training: TrainingSet) (warp: Warp) : bool =
        let admitsEnds (own: Series) =
            Series.isConstant own || Warp.admits [| Array.min own.Values; Array.max own.Values |] warp

        warp = Warp.linear
        || (Warp.admits training.Series.Values warp
            && (Series.encoding warp training.Series).Spread > 0.0
            && training.Series.Elements |> Array.forall (Series.ofElement training.Calls training.Series >> admitsEnds))

    let private scales (settings: Settings) (training: TrainingSet) : (bool * Warp) list =
        let series = training.Series

        let exact, censored =
            Array.init series.Values.Length id
            |> Array.partition (fun i -> snd (series.Link.Reading series.Values[i]) = 0.0)

        let values = Array.map (Array.get series.Values)

        [ for logs in (if settings.Warps && Region.allowsLogs training.Region then [ true; false ] else [ false ]) do
              if settings.Warps && exact.Length > 0 && not (Series.isConstant series) then
                  for warp in
                      Warp.candidates
                          (Matrix.pickColumns (sites training logs) exact)
                          (values exact)
                          (Array.tryHead (values censored)) do
                      if admits training warp then
                          logs, warp
              else
                  logs, Warp.linear ]

    /// The likeliest scales, then the likeliest kernel on them, then whether there is scatter.
    let choose (settings: Settings) (training: TrainingSet) (previous: Fit option) : Fit * float =
        let series, plain = training.Series, data training (false, Warp.linear)

        let cold (start: Fit) =
            let fit, density = climb (Cold + start.Shape.Theta.Length) training start

            let isShort =
                Array.exists2
                    (fun length span -> length < ShortLength * span)
                    (Process.kernel plain fit.Shape).Lengths
                    training.Region.Spans

            let isDoubted = fit.Shape.Family.IsGaussian && isShort
            fit, density - (if isDoubted then ShortPenalty * float series.Values.Length else 0.0)

        let best (fits: (Fit * float) list) = List.maxBy snd fits

        let first =
            { Column = series.Column
              Role = series.Role
              Logs = false
              Warp = Warp.linear
              Shape =
                match previous with
                | Some fit -> Likelihood.neutral plain fit.Shape.Family (hasScatter training fit)
                | None -> Likelihood.neutral plain settings.Families[0] false
              Size = 0
              ChosenAt = series.Values.Length
              Suspects = [||]
              Beyond = [||] }

        let families =
            settings.Families
            |> Array.filter (fun family ->
                series.Values.Length <= Few
                && (family.IsGaussian || (first.Shape.Family.IsGaussian && family = settings.Families[0])))
            |> Array.append [| first.Shape.Family |]
            |> Array.distinct

        let scaled =
            best
                [ for logs, warp in scales settings training do
                      for family in families do
                          cold { first with Logs = logs; Warp = warp; Shape = { first.Shape with Family = family } }
                  for fit in Option.toList previous do
                      if admits training fit.Warp then
                          cold { first with Logs = fit.Logs; Warp = fit.Warp; Shape = fit.Shape } ]

        let fit = fst scaled

        best
            [ scaled
              for family in settings.Families do
                  if family <> fit.Shape.Family then
                      cold { fit with Shape = { fit.Shape with Family = family } }
              for family in List.distinct [ fit.Shape.Family; settings.Families[0] ] do
                  if Settings.has Part.Scatter settings then
                      cold { fit with Shape = Likelihood.neutral plain family (not (hasScatter training fit)) } ]

    let posterior (training: TrainingSet) (fit: Fit) : Process =
        Likelihood.posterior (data training (fit.Logs, fit.Warp)) fit.Shape None

    /// The mean and the standard deviation of what a call at these inputs returns, on the latent's scale.
    let forecast (region: Region) (fit: Fit) (gp: Process) (inputs: float[][]) : (float * float)[] =
        Region.scale region fit.Logs inputs
        |> Process.predict gp true
        ||> Array.map2 (fun mean variance -> mean, sqrt (variance + Process.scatter gp.Data gp.Shape))

    /// Whether a value since an earlier fit lies beyond its warp, or far from what the values before it foretold.
    let isSurprised (training: TrainingSet) (fit: Fit) : bool =
        let errors () =
            let gp = posterior training fit
            (Process.whiten gp.Whitener gp.Sites.Means)[min fit.Size (gp.Weights.Length - 1) ..]

        not (admits training fit.Warp) || errors () |> Array.exists (fun error -> abs error > Surprise)

    /// Whether the choices of an earlier fit still stand for these values.
    let stands (training: TrainingSet) (fit: Fit) : bool =
        let n = training.Series.Values.Length
        n >= fit.Size && float n < Growth * float fit.ChosenAt && not (isSurprised training fit)

    /// A few steps from the last estimate, if there are new values.
    let refresh (training: TrainingSet) (fit: Fit) : Fit =
        if training.Series.Values.Length = fit.Size then fit else fst (climb Warm training fit)
