// The names of the Modelica Standard Library that Optiloop knows. The types of the packages SI and
// NonSI are in quantities.tsv, and any class in Icons is empty.
type StateSelect = enumeration(never, avoid, default, prefer, always);
type AssertionLevel = enumeration(warning, error);

package Modelica
  package Constants
    constant Real pi = 3.141592653589793, e = 2.718281828459045, gamma = 0.5772156649015329;
    constant Real D2R = pi/180, R2D = 180/pi;
    constant Real eps = 1e-15, small = 1e-60, inf = 1e60, Integer_inf = 2147483647;
    constant Real c = 299792458, g_n = 9.80665, G = 6.6743e-11, T_zero = -273.15;
    constant Real h = 6.62607015e-34, k = 1.380649e-23, q = 1.602176634e-19, N_A = 6.02214076e23;
    constant Real R = 8.31446261815324, F = 96485.33212331001, sigma = 5.670374419184429e-8;
    constant Real mu_0 = 1.25663706212e-6, mue_0 = mu_0, epsilon_0 = 1/(mu_0*c^2);
  end Constants;

  package Units
    package SI end SI;
    package NonSI end NonSI;
    package Conversions
      partial function Map input Real x; output Real y; end Map;
      function to_unit1 extends Map(y = x); end to_unit1;
      function to_degC extends Map(y = x - 273.15); end to_degC;
      function from_degC extends Map(y = x + 273.15); end from_degC;
      function to_degF extends Map(y = (x - 273.15)*1.8 + 32); end to_degF;
      function from_degF extends Map(y = (x - 32)/1.8 + 273.15); end from_degF;
      function to_degRk extends Map(y = x*1.8); end to_degRk;
      function from_degRk extends Map(y = x/1.8); end from_degRk;
      function to_deg extends Map(y = x*Constants.R2D); end to_deg;
      function from_deg extends Map(y = x*Constants.D2R); end from_deg;
      function to_rpm extends Map(y = x*30/Constants.pi); end to_rpm;
      function from_rpm extends Map(y = x*Constants.pi/30); end from_rpm;
      function to_kmh extends Map(y = x*3.6); end to_kmh;
      function from_kmh extends Map(y = x/3.6); end from_kmh;
      function to_day extends Map(y = x/86400); end to_day;
      function from_day extends Map(y = x*86400); end from_day;
      function to_hour extends Map(y = x/3600); end to_hour;
      function from_hour extends Map(y = x*3600); end from_hour;
      function to_minute extends Map(y = x/60); end to_minute;
      function from_minute extends Map(y = x*60); end from_minute;
      function to_litre extends Map(y = x*1e3); end to_litre;
      function from_litre extends Map(y = x/1e3); end from_litre;
      function to_Ah extends Map(y = x/3600); end to_Ah;
      function from_Ah extends Map(y = x*3600); end from_Ah;
      function to_Wh extends Map(y = x/3600); end to_Wh;
      function from_Wh extends Map(y = x*3600); end from_Wh;
      function to_kWh extends Map(y = x/3.6e6); end to_kWh;
      function from_kWh extends Map(y = x*3.6e6); end from_kWh;
      function to_bar extends Map(y = x/1e5); end to_bar;
      function from_bar extends Map(y = x*1e5); end from_bar;
      function to_gps extends Map(y = x*1e3); end to_gps;
      function from_gps extends Map(y = x/1e3); end from_gps;
      function to_Hz extends Map(y = x/(2*Constants.pi)); end to_Hz;
      function from_Hz extends Map(y = x*2*Constants.pi); end from_Hz;
      function to_cm2 extends Map(y = x*1e4); end to_cm2;
      function from_cm2 extends Map(y = x/1e4); end from_cm2;
    end Conversions;
  end Units;

  package SIunits "The names up to version 3"
    extends Units.SI;
    package Conversions
      extends Units.Conversions;
      package NonSIunits = Units.NonSI;
    end Conversions;
  end SIunits;

  package Math
    function sin input Real u; output Real y = .sin(u); end sin;
    function cos input Real u; output Real y = .cos(u); end cos;
    function tan input Real u; output Real y = .tan(u); end tan;
    function asin input Real u; output Real y = .asin(u); end asin;
    function acos input Real u; output Real y = .acos(u); end acos;
    function atan input Real u; output Real y = .atan(u); end atan;
    function sinh input Real u; output Real y = .sinh(u); end sinh;
    function cosh input Real u; output Real y = .cosh(u); end cosh;
    function tanh input Real u; output Real y = .tanh(u); end tanh;
    function asinh input Real u; output Real y = .asinh(u); end asinh;
    function acosh input Real u; output Real y = .acosh(u); end acosh;
    function exp input Real u; output Real y = .exp(u); end exp;
    function log input Real u; output Real y = .log(u); end log;
    function log10 input Real u; output Real y = .log10(u); end log10;
    function atan2 input Real u1, u2; output Real y = .atan2(u1, u2); end atan2;

    function isEqual
      input Real s1, s2, eps = 0;
      output Boolean result = abs(s1 - s2) <= eps;
    end isEqual;

    package Vectors
      function length input Real v[:]; output Real result = sqrt(v*v); end length;

      function norm
        input Real v[:], p = 2;
        output Real result =
          if p >= Constants.inf then max(abs(v)) else sum(abs(v).^p)^(1/p);
      end norm;

      function normalize
        input Real v[:], eps = 100*Constants.eps;
        output Real result[:] = v/max(length(v), eps);
      end normalize;

      function reverse input Real v[:]; output Real result[:] = v[end:-1:1]; end reverse;

      function interpolate "Linear, and so beyond the ends too"
        input Real x[:], y[size(x, 1)], xi;
        input Integer iLast = 1;
        output Real yi = y[1];
        output Integer iNew = 1;
      algorithm
        for i in 1:size(x, 1) - 1 loop
          if i == 1 or (xi >= x[i] and x[i + 1] > x[i]) then
            yi := y[i] + (xi - x[i])/(x[i + 1] - x[i])*(y[i + 1] - y[i]);
            iNew := i;
          end if;
        end for;
      end interpolate;
    end Vectors;

    package Matrices
      function solve2 "Gauss-Jordan elimination with row pivoting"
        input Real A[:, size(A, 1)], B[size(A, 1), :];
        output Real X[:, :];
      protected
        Integer n = size(A, 1);
        Real rows[:, :] = [A, B], row[:];
      algorithm
        for k in 1:n loop
          for i in k + 1:n loop
            row := rows[k];
            if abs(rows[i, k]) > abs(row[k]) then
              rows[k] := rows[i];
              rows[i] := row;
            end if;
          end for;
          row := rows[k]/rows[k, k];
          for i in 1:n loop
            rows[i] := if i == k then row else rows[i] - rows[i, k]*row;
          end for;
        end for;
        X := rows[:, n + 1:end];
      end solve2;

      function solve
        input Real A[:, size(A, 1)], b[size(A, 1)];
        output Real x[:] = vector(solve2(A, [b]));
      end solve;

      function inv
        input Real A[:, size(A, 1)];
        output Real invA[:, :] = solve2(A, identity(size(A, 1)));
      end inv;

      function trace
        input Real A[:, size(A, 1)];
        output Real result = sum(A[i, i] for i in 1:size(A, 1));
      end trace;
    end Matrices;

    package Polynomials
      function evaluate "The highest power comes first"
        input Real p[:], u;
        output Real y = 0;
      algorithm
        for coefficient in p loop
          y := y*u + coefficient;
        end for;
      end evaluate;
    end Polynomials;
  end Math;

  package Blocks
    package Interfaces
      connector RealInput = input Real;
      connector RealOutput = output Real;
      connector IntegerInput = input Integer;
      connector IntegerOutput = output Integer;
      connector BooleanInput = input Boolean;
      connector BooleanOutput = output Boolean;
      connector RealVectorInput = input Real;
      connector RealVectorOutput = output Real;
      partial block BlockIcon end BlockIcon;
      partial block SO RealOutput y; end SO;
      partial block SISO RealInput u; RealOutput y; end SISO;
      partial block SI2SO RealInput u1, u2; RealOutput y; end SI2SO;
    end Interfaces;
    package Icons end Icons;
  end Blocks;

  package Thermal
    package HeatTransfer
      package Interfaces
        connector HeatPort
          Units.SI.Temperature T;
          flow Units.SI.HeatFlowRate Q_flow;
        end HeatPort;
        connector HeatPort_a = HeatPort;
        connector HeatPort_b = HeatPort;
      end Interfaces;
    end HeatTransfer;
  end Thermal;

  package Utilities
    package Streams
      function print input String string = "", fileName = ""; end print;
      function error input String string; algorithm assert(false, string); end error;
    end Streams;
  end Utilities;

  package Icons
    type TypeReal = Real;
    type TypeInteger = Integer;
    type TypeBoolean = Boolean;
    type TypeString = String;
  end Icons;
end Modelica;
