-- Macros that every query may use. No rows.

create temp macro quarter_number(day) as year(day) * 4 + quarter(day) - 1;

create temp macro quarter_end(day) as last_day(make_date(year(day), quarter(day) * 3, 1));

create temp macro money(amount) as cast(amount as decimal(18, 6));

-- A sum of floating-point values depends on the order in which threads finish. This one does not.
create temp macro exact_sum(amount) as cast(sum(money(amount)) as double);

-- One loss type's part of an occurrence's total, when that total is capped. A null cap is no cap.
create temp macro capped(part, whole, cap) as
    case when whole > cap then money(part::double * cap / whole::double) else part end;

-- What a written amount has earned before `day` begins. Differences of it add up to the amount exactly.
create temp macro earned_before(amount, effective, expiration, day) as
    case
        when day >= expiration then amount
        when day <= effective then money(0)
        else money(amount::double * (day - effective) / (expiration - effective))
    end;
