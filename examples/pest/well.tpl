ptf ~
~trans   ~~stor    ~      0.02      30.0
