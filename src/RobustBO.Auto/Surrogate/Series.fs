namespace RobustBO.Auto

open System

/// latent = (warp(output) − Centre)/Spread.
type Encoding = { Warp: Warp; Centre: float; Spread: float }

module Encoding =
    let encode (encoding: Encoding) (value: float) : float =
        if encoding.Spread = 0.0 then
            0.0
        else
            (Warp.apply encoding.Warp value - encoding.Centre) / encoding.Spread

    /// log ∂latent/∂output, which makes likelihoods comparable between encodings.
    let logSlope (encoding: Encoding) (value: float) : float =
        if encoding.Spread > 0.0 then
            Warp.logSlope encoding.Warp value - log encoding.Spread
        else
            0.0

    let decode (encoding: Encoding) (latent: float) : float =
        Warp.invert encoding.Warp (encoding.Centre + encoding.Spread * latent)

/// The likelihood of a latent function: how it shows in the values that calls return.
[<NoEquality; NoComparison>]
type Link =
    {
        /// What a value says of the latent: a bound and its side, or the value itself and 0.
        Reading: float -> float * float
        Encoding: Warp -> float[] -> Encoding
        /// Of some calls with their values, those that a subset must not miss.
        Scarce: (int * float)[] -> int[]
        /// The factor on the latent's standard deviation, whatever its forecasts were.
        Widening: Process -> float
        /// Whether its scatter can be an error of measurement.
        IsMeasured: bool
    }

module Link =
    /// A length of this many box widths means that its input does nothing, so it is not counted as a parameter.
    [<Literal>]
    let private IdleLength = 30.0

    /// Gives the values a mean of 0 and a mean deviation of 1. A constant stays one.
    let private standardise (warp: Warp) (values: float[]) : Encoding =
        if values |> Array.forall ((=) values[0]) then
            { Warp = Warp.linear; Centre = values[0]; Spread = 0.0 }
        else
            let warped, n = Array.map (Warp.apply warp) values, float values.Length
            let centre = warped |> Array.sumBy (fun value -> value / n)

            { Warp = warp
              Centre = centre
              Spread = warped |> Array.sumBy (fun value -> abs (value - centre) / n) }

    /// Akaike's final prediction error √((n + k)/(n − k)), for the k parameters that were fitted to n values.
    let private predictionError (gp: Process) : float =
        let idle = (Process.kernel gp.Data gp.Shape).Lengths |> Array.filter (fun length -> length > IdleLength)
        let n, k = float gp.Weights.Length, float (gp.Shape.Theta.Length + 1 - idle.Length)
        sqrt ((n + k) / max (n - k) (n / 2.0))

    /// Each value is the latent itself, on some scale.
    let direct: Link =
        { Reading = fun value -> value, 0.0
          Encoding = standardise
          Scarce = fun _ -> [||]
          Widening = predictionError
          IsMeasured = true }

/// An element of a vector: its place among a call's outputs, and the sign that its values are modelled with.
type Element = { Place: int; Sign: float }

/// What the calls say of one output, or of whether it fails.
[<NoEquality; NoComparison>]
type Series =
    {
        Simulator: int
        Column: int
        Role: Role
        Link: Link
        /// The index of each value's call.
        Calls: int[]
        Values: float[]
        /// For a vector, the elements that share this model. The values are then those of one of them.
        Elements: Element[]
    }

module Series =
    /// Where failures have been seen not to repeat, one must come this often at the same inputs to count.
    [<Literal>]
    let Attempts = 3

    /// The indices of a simulator's answered calls, grouped by their inputs.
    let attempts (calls: Call[]) (simulator: int) : int[][] =
        Array.init calls.Length id
        |> Array.filter (fun i -> calls[i].Simulator = simulator && not (Call.isPending calls[i]))
        |> Array.groupBy (fun i -> calls[i].Inputs)
        |> Array.map snd

    let hasCrashed (call: Call) : bool =
        call.Outputs |> Array.forall Double.IsNaN

    /// Whether the simulator has both crashed and answered at the same inputs.
    let isFlaky (calls: Call[]) (groups: int[][]) : bool =
        groups |> Array.exists (fun group -> (group |> Array.distinctBy (fun i -> hasCrashed calls[i])).Length = 2)

    let filter (keep: int -> bool) (series: Series) : Series =
        let calls, values = Array.zip series.Calls series.Values |> Array.filter (fst >> keep) |> Array.unzip
        { series with Calls = calls; Values = values }

    /// The series of one element.
    let ofElement (calls: Call[]) (series: Series) (element: Element) : Series =
        { series with
            Values = series.Calls |> Array.map (fun i -> element.Sign * calls[i].Outputs[element.Place]) }

    let encoding (warp: Warp) (series: Series) : Encoding = series.Link.Encoding warp series.Values

    let isConstant (series: Series) : bool =
        series.Values |> Array.forall ((=) series.Values[0])
