doctrine:
    dbal:
        url: '%env(resolve:DATABASE_URL)%'

when@test:
    doctrine:
        dbal:
            dbname_suffix: '_test%env(default::TEST_TOKEN)%'
