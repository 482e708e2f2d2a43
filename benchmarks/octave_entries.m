% The entries H_n of H(N) as intervals, by the four steps of appendix B.2 of Watt's paper.
% Usage: octave-cli octave_entries.m N FILE. It writes the ends of each H_n to FILE, and prints the seconds taken.
% Like the paper, it takes both of its two formulas for every n. The sums over m are vectorised.
pkg load interval
sqr = @(v) pown(v, 2);
given = argv();
N = str2double(given{1});
started = cputime();

% Step 1: a fixed-point search for epsilon, confirmed by a change of sign.
excess = @(e) 2 * sinh(e) - exp(-N * e);
e = log(N) / (2 * N);
for i = 1:60
  e -= excess(e) / (2 * cosh(e) + N * exp(-N * e));
end
ends = infsup(e * (1 + [-4, 4] * eps));
assert(sup(excess(ends(1))) < 0 && inf(excess(ends(2))) > 0);
e = union(ends(1), ends(2));

n = (1:2 * N - 1)';
x = exp(e * (0:2 * N)');  % x(j + 1) is exp(j epsilon)
whole = floor(x);
assert(all(issingleton(whole)));
scale = 4 * sqr(sinh(e / 2));

% Step 2: Lemma B.3, a sum over every jump m of the kernel. Jump m lies between the nodes j - 1 and j.
R = 8;
jumps = infsup(zeros(2 * N - 1, 1));
for j = 1:2 * N
  m = infsup((inf(whole(j)) + 1:inf(whole(j + 1)))');
  if numel(m) > 0
    t = log(m) - e * j;
    [after, before] = deal(infsup(0));
    for r = R:-1:2
      after = after .* t + 1 / infsup(factorial(r));
      before = before .* (t + e) + 1 / infsup(factorial(r));
    end
    if j > 1
      jumps(j - 1) += sum(after .* sqr(t) ./ m);
    end
    if j < 2 * N
      jumps(j) -= sum(before .* sqr(t + e) ./ m);
    end
  end
end
for r = 4:2:R
  jumps += 2 * pown(e, r) / factorial(r);
end
cut = exp(2 * e) * (1 + 2 * e * x(n + 1) * (R + 3) / (R + 2)) * pown(e, R - 1) / factorial(R + 1);
by_jumps = 0.5 + whole(n + 1) - x(n + 1) + x(n + 1) .* jumps / scale + cut * infsup(-1, 1);

% Step 2': Lemmas B.5 and B.6, with the terms r = 3 and r = 4.
f = x - whole;
bernoulli = {f .* (f - 0.5) .* (f - 1), sqr(f .* (f - 1)) - 1 / infsup(30)};
weights = [1 / infsup(6), 5 / infsup(24)];
series = (13 / infsup(6) + e) * e * exp(4 * e) / 30 * infsup(-1, 1) ./ pown(x(n + 1), 3);
for r = 3:4
  b = bernoulli{r - 2};
  series += weights(r - 2) * (exp(r * e) * b(n) + exp(-r * e) * b(n + 2) - 2 * b(n + 1)) ./ pown(x(n + 1), r - 1);
end

% Steps 3 and 4.
H = intersect(by_jumps, -series / scale) * (1 - exp(-e)) .* exp(-e * (n - 1) / 2);
assert(!any(isempty(H)));
printf("%.3f\n", cputime() - started);
dlmwrite(given{2}, [inf(H), sup(H)], "precision", "%.17g");
